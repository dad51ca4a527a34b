#!/usr/bin/env bash
# Small programs whose right answers are known, from the recorder to the result.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/cli/qemu.sh
source "$ROOT/tests/cli/qemu.sh"

# misses AT_LEAST: of t.trace in the last cache, on both cores.
misses() {
    for design in B gem5-se; do
        succeeds tao simulate t.trace --uarch $design --json
        json_holds "(.l2_mpki * .instructions / 1000 | round) >= $1"
    done
}

# A line is flushed and loaded again.
assemble flush <<'END'
    ldr x1, =0x420000; mov x2, 200
1:  dc civac, x1; dsb ish; ldr x9, [x1]
    .rept 300; add x9, x9, 1; .endr
    subs x2, x2, 1; b.ne 1b
    mov x0, 0; mov x8, 93; svc 0
END
succeeds trace -- ./flush
misses 200

# Eight blocks of 512 bytes are zeroed.
assemble zero <<'END'
    ldr x1, =0x420000
    .rept 8; dc zva, x1; add x1, x1, 512; .endr
    dsb ish; mov x0, 0; mov x8, 93; svc 0
END
succeeds trace --cpu max -- ./zero
misses 64

# SVE loads read eight lines.
assemble sve <<'END'
    ldr x1, =0x420000; ptrue p0.b, vl16
    .irp line, 0, 1, 2, 3, 4, 5, 6, 7
    add x2, x1, 256 * \line; ld1b z0.b, p0/z, [x2]
    .endr
    mov x0, 0; mov x8, 93; svc 0
END
succeeds trace --cpu max -- ./sve
misses 8

# gem5 25.1 takes 3,495,873 cycles on the system of gem5-se. The fast core has all that matters of it.
"$CC" -O2 -static "$ROOT/tests/data/divides.c" -o divides
succeeds trace -- ./divides
printf '%s\n' 'fetch_width: 8' 'rob_size: 192' 'l1d: {assoc: 2}' 'l2: {size: 2MiB}' >se.yaml
succeeds tao simulate t.trace --uarch se.yaml --mode reference --json
json_holds '(.cycles / 3495873 - 1 | fabs) < 0.05'

# An x86 divide is some tens of steps of one cycle, on a design that is made for no ISA.
for ((i = 0; i < 200; i++)); do printf '0x1000,48f7f1,,0\n0x1003,ebfb,,0\n'; done |
    cat <(echo pc,insn,addr,size) - >divides.csv
for design in C gem5-se neoverse-v2; do
    succeeds tao simulate divides.csv --isa x86-64 --uarch $design --mode reference --json
    json_holds '.cycles / 200 | . > 8 and . < 40'
done
