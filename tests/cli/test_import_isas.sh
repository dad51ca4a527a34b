#!/usr/bin/env bash
# CSV of x86-64 and RISC-V, and other simulators' traces, through the commands that read them.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

# mov rax, [rbx]; add [rbx], rax; jne (not taken); call [rbx]; ret
cat >x86.csv <<'EOF'
pc,insn,addr,size,addr2,size2,fetch,retire,dlevel,l3_miss
0x1000,488b03,0x5000,8,,0,0,300,3,1
0x1003,480103,0x5000,8,,0,0,301,1,0
0x1006,7510,,0,,0,1,302,0,0
0x1008,ff13,0x5000,8,0x7ff8,8,1,303,1,0
0x2001,c3,0x7ff8,8,,0,2,340,3,0
EOF
succeeds tao import x86.csv -o x86.trace
equal "$(tao export x86.trace)" "$(<x86.csv)"
succeeds tao info x86.trace --json
json_holds '.isa == "x86-64" and .instructions == 5 and .loads == 4 and .stores == 2
    and .conditional_branches == 1 and .taken_branches == 1 and .l3_mpki == 200'
succeeds tao label x86.trace -o labelled.trace
equal "$(tao export --no-labels labelled.trace)" "$(cut -d, -f1-6 x86.csv)"

# c.ld a0, 0(a1); sd a0, 8(a1); c.bnez a0, -6
printf '%s\n' pc,insn,addr,size 0x1000,0x6188,0x5000,8 0x1002,0xa5b423,0x5008,8 0x1006,0xfd6d,,0 \
    0x1000,0x6188,0x5000,8 >riscv.csv
succeeds tao import --isa riscv64 riscv.csv -o riscv.trace
equal "$(tao export riscv.trace)" "$(<riscv.csv)"
succeeds tao info riscv.trace --json
json_holds '.isa == "riscv64" and .loads == 2 and .stores == 1 and .taken_branches == 1'

refuses 'tao import --isa' tao import riscv.csv -o bad.trace
refuses 'line 2, column insn: on x86-64' tao import --isa x86_64 riscv.csv -o bad.trace
refuses 'not RISC-V' tao import --isa riscv64 <(printf 'pc,insn,addr,size\n0,0x91000400,,0\n') -o bad.trace
refuses 'on x86-64' tao import <(sed s/7510/751/ x86.csv) -o bad.trace
refuses 'second access but no first' tao import <(sed s/ff13,0x5000,8/ff13,,0/ x86.csv) -o bad.trace
refuses 'both the columns' tao import <(cut -d, -f1-5 x86.csv) -o bad.trace
refuses 'holds x86-64 instructions, not riscv64' tao import --isa riscv64 x86.trace -o bad.trace
misused 'aarch64, x86-64 or riscv64' tao import --isa mips riscv.csv -o bad.trace
absent bad.trace

# record PC FLAGS_AND_REGISTERS ADDRESS_READ: a ChampSim record, from bytes as printf takes them.
record() {
    printf '%b' "$1\0\0\0\0\0\0$2"
    printf '\0%.0s' {1..16}
    printf '%b' "$3\0\0\0\0\0\0"
    printf '\0%.0s' {1..24}
}

# A load that feeds itself, and a loop's branch.
for _ in {1..500}; do
    record '\x00\x10' '\0\0\x0a\0\x0a\0\0\0' '\x00\x50'
    record '\x03\x10' '\x01\x01\x1a\0\x1a\x19\0\0' '\0\0'
done >loop.champsim
xz -k loop.champsim
gzip -k loop.champsim
for file in loop.champsim{,.xz,.gz}; do
    succeeds tao import "$file" -o loop.trace
    contains "$ERR" 'no encodings, classes or sizes'
    succeeds tao info loop.trace --json
    json_holds '.isa == "x86-64" and .instructions == 1000 and .loads == 500
        and .conditional_branches == 500 and (.warnings | length) == 1'
done
succeeds tao simulate loop.trace --mode reference --json
json_holds '.cycles > 500 * 2 and .branch_mpki < 30 and (.warnings[0] | contains("ChampSim"))'
imported=$(jq .cycles <<<"$OUT")
succeeds tao simulate - --mode reference --json <loop.champsim.xz
json_holds ".cycles == $imported"
refuses 'record 1000, at byte 63936: truncated' tao simulate <(head -c 63999 loop.champsim)
refuses 'record it with' tao simulate "$TAO"
refuses 'not a CBP 2025 record' tao import --format cbp loop.champsim -o bad.trace
refuses 'has no encodings' tao import <(tao export loop.trace) -o bad.trace

# A design comes out as a file that is the same design.
succeeds tao export B
equal "$(tao info - --json <<<"$OUT")" "$(tao info B --json)"
equal "$(tao export - <<<"$OUT")" "$OUT"
refuses 'not a trace or a design' tao export "$ROOT/tests/data/model-1.h5"

# Every command that reads rows takes --isa.
printf '%s\n' pc,insn,addr,size 0x103c,0x4505,,0 0x103e,0xda783,0x8000,4 >riscv.csv
succeeds tao simulate riscv.csv --isa riscv64 --mode reference --json
json_holds '.isa == "riscv64" and .instructions == 2 and .warnings == []'
succeeds tao sweep riscv.csv --isa riscv64 --mode reference --vary rob_size=32,64 --json
json_holds '.points | length == 2'
refuses '--isa' tao simulate riscv.csv
refuses 'it holds aarch64 instructions' tao simulate "$ROOT/tests/data/golden.trace" --isa x86-64
misused 'riscv64' tao simulate riscv.csv --isa mips

# What the rows leave out is said, read directly or imported: a load with no address, an SVE load,
# an unknown encoding, and rows that are missing.
printf '%s\n' pc,insn,addr,size 0x1000,0xf9400020,,0 0x1004,0xa400a000,0x8000,16 0x1008,0x1,,0 \
    0x100c,0xd503201f,,0 0x2000,0xd503201f,,0 0x3000,0xd503201f,,0 0x3004,0x14000010,,0 \
    0x3044,0xd503201f,,0 >gaps.csv
succeeds tao import gaps.csv -o gaps.trace
contains "$ERR" 'have no address'
for rows in gaps.csv gaps.trace; do
    succeeds tao simulate $rows --mode reference --json
    for doubt in '12.50%.*have no address' '12.50%.*SVE' '12.50%.*unknown' '25.00%.*no branch'; do
        json_holds "[.warnings[] | select(test(\"$doubt\"))] | length == 1"
    done
done

printf '%s\n' pc,insn,addr,size 0x1000,0xd503201f,,0 0x1004,0xff400110,,0 0x1008,0xff410110,,0 >marked.csv
succeeds tao import marked.csv -o marked.trace
contains "$ERR" 'markers, the first at row 2 and the last at 3'
