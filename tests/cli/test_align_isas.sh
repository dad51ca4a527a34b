#!/usr/bin/env bash
# Logs in the form of gem5 25.1, for each ISA, become the right labelled rows.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

decoded() { echo "0: system.cpu.decoder: Decode: Decoded $1 instruction: $2"; }

# decoded_x86 NAME LEGACY REX MAP OPCODE MODRM IMMEDIATE DISPLACEMENT
decoded_x86() {
    decoded "$1" ''
    printf '{\n\tleg = %s,\n\trex = %s,\n\tvex/xop = 0,\n\top = {\n\t\ttype = %s byte,\n' "${@:2:3}"
    printf '\t\top = %s,\n\t\t},\n\tmodRM = %s,\n\tsib = 0,\n\timmediate = %s,\n' "${@:5:3}"
    printf '\tdisplacement = %s\n\tdispSize = 0}\n\n' "$8"
}

# ran PLACE TEXT [FIELDS]
ran() { echo "0: system.cpu: T0 : $1 :   $2 : IntAlu :  D=0x0 ${3:-}"; }

# record PC MICRO_PC SEQUENCE TEXT FETCH COMPLETE RETIRE: in cycles of 250 ticks.
record() {
    echo "O3PipeView:fetch:$(($5 * 250)):$1:$2:$3:  $4"
    echo "O3PipeView:complete:$(($6 * 250))"
    echo "O3PipeView:retire:$(($7 * 250)):store:0"
}

# event CYCLE OBJECT MESSAGE
event() { echo "$(($1 * 250)): system.$2: $3"; }
sent() { event "$1" cpu.iew.lsq.thread0 "Memory request (pkt: ReadReq [0:7]) from inst [sn:$2] was sent"; }

# aligns ISA: the two logs give the rows on standard input.
aligns() {
    succeeds tao align atomic.log o3.log -o t.trace --clock 4GHz
    equal "$(tao export t.trace)" "$(cat)"
    succeeds tao info t.trace --json
    json_holds ".isa == \"$1\""
}

# A system call has no Exec line. One load misses the L3, and one hits it.
{
    decoded ldr 0x4f9400020 && ran 0x1000 ldr A=0x8000
    decoded svc 0x4d4000001
    decoded ldr 0x4f9400040 && ran 0x1008 ldr A=0x9000
    decoded svc 0x4d4000001
} >atomic.log
{
    event 0 l1i 'access for ReadReq [0:3f] IF hit state: 4'
    event 1 cpu.branchPred '[tid:0] Committing branches until [sn:1]'
    event 5 l1d 'access for ReadReq [8000:8007] miss' && sent 5 1
    event 7 l2 'access for ReadSharedReq [8000:803f] miss'
    event 20 l3 'access for ReadSharedReq [8000:803f] miss'
    event 240 l1d 'access for ReadReq [9000:9007] miss' && sent 240 3
    event 242 l2 'access for ReadSharedReq [9000:903f] miss'
    event 255 l3 'access for ReadSharedReq [9000:903f] hit state: 4'
    record 0x1000 0 1 ldr 1 5 200
    record 0x1004 0 2 svc 1 205 0
    record 0x1008 0 3 ldr 230 240 300
    record 0x100c 0 4 svc 230 305 0
} >o3.log
aligns aarch64 <<'END'
pc,insn,addr,size,fetch,retire,mispredict,dlevel,ilevel,l3_miss
0x1000,0xf9400020,0x8000,8,0,199,0,3,1,1
0x1004,0xd4000001,,0,0,206,0,0,1,0
0x1008,0xf9400040,0x9000,8,229,299,0,3,1,0
0x100c,0xd4000001,,0,229,306,0,0,1,0
END

# A compressed instruction, then one that lies across two lines and waits for the second.
{
    decoded c_li 0x5000010000004505 && ran 0x103c c_li
    decoded lw 0x50000100000da783 && ran 0x103e lw A=0x8000
    decoded ecall 0x5000010000000073
} >atomic.log
{
    event 0 l1i 'access for ReadReq [0:3f] IF hit state: 4'
    event 1 cpu.branchPred '[tid:0] Committing branches until [sn:1]'
    event 2 l1i 'access for ReadReq [40:7f] IF miss'
    event 3 l2 'access for ReadCleanReq [40:7f] IF miss'
    event 105 l1d 'access for ReadReq [8000:8003] miss' && sent 105 2
    event 107 l2 'access for ReadSharedReq [8000:803f] miss'
    event 200 l2 'recvTimingResp: Handling response ReadResp [8000:803f]'
    record 0x103c 0 1 c_li 1 5 7
    record 0x103e 0 2 lw 100 105 210
    record 0x1042 0 3 ecall 100 215 0
} >o3.log
aligns riscv64 <<'END'
pc,insn,addr,size,fetch,retire,mispredict,dlevel,ilevel
0x103c,0x4505,,0,0,6,0,0,1
0x103e,0xda783,0x8000,4,99,209,0,3,3
0x1042,0x73,,0,99,216,0,0,1
END

# Bytes are rebuilt from fields, a repeated prefix from the distance to the next pc. Each turn of a
# `rep` is a row with two accesses, and its microcode's mispredicted branch is not the row's. A
# system call retires when the stores have gone.
{
    decoded_x86 add 0 0x48 one 0x83 0x43 0x5 0x10 && ran '0x1000. 0' 'ADD_M_I : ldst' A=0x8010
    decoded_x86 nop 0x10 0 one 0x90 0 0 0 && ran 0x1005 NOP
    decoded_x86 movs 0x40 0x48 one 0xa5 0 0 0
    for turn in 0 8; do
        ran '0x1008. 6' 'MOVS_E_M_M : ld' A=0x900$turn
        ran '0x1008. 7' 'MOVS_E_M_M : st' A=0xa00$turn
    done
    decoded_x86 syscall 0 0 two 0x5 0 0 0
} >atomic.log
{
    event 9 cpu.branchPred '[tid:0] [squash sn:5] Mispredicted: DirectCond, PC:0x1008'
    record 0x1000 0 1 'ADD_M_I : ldst' 1 5 8
    record 0x1005 0 2 NOP 1 5 8
    record 0x1008 0 3 'MOVS_E_M_M : and' 2 6 9
    record 0x1008 6 4 'MOVS_E_M_M : ld' 2 6 9
    record 0x1008 7 5 'MOVS_E_M_M : st' 2 7 10
    record 0x1008 6 6 'MOVS_E_M_M : ld' 3 7 10
    record 0x1008 7 7 'MOVS_E_M_M : st' 3 8 11
    event 90 cpu.iew.lsq.thread0 'SQ size: 32, #stores occupied: 0'
    ran 0x100b syscall FetchSeq=8
    record 0x100b 0 8 syscall 4 9 0
} >o3.log
aligns x86-64 <<'END'
pc,insn,addr,size,addr2,size2,fetch,retire,mispredict
0x1000,4883431005,0x8010,8,,0,0,7,0
0x1005,666690,,0,,0,0,7,0
0x1008,f348a5,0x9000,8,0xa000,8,1,9,0
0x1008,f348a5,0x9008,8,0xa008,8,2,10,0
0x100b,0f05,,0,,0,3,89,0
END

refuses 'it holds x86-64 instructions, not riscv64' tao import --isa riscv64 atomic.log -o no.trace
refuses 'make no x86-64 instruction' tao import <(sed 's/rex = 0x48/rex = 0x11/' atomic.log) -o no.trace
refuses 'another ISA' tao import <(cat atomic.log && decoded svc 0x4d4000001) -o no.trace
absent no.trace
