#!/bin/bash
# RISC-V's rows, compressed and not.
source "$(dirname "$0")/lib.sh"
ISA=riscv64
source "$ROOT/tests/cli/qemu.sh"

assemble accesses <<'END'
    lui a1, 0x420
    c.ld a0, 8(a1)
    sh a0, 100(a1)
    amoadd.w a2, a0, (a1)
    .word 0x0415e013 # prefetch.r 64(a1)
    li a7, 93
    ecall
END
succeeds trace -- ./accesses
equal "$(rows t.trace | head -3 | cut -d, -f1 | xargs)" '0x410000 0x410004 0x410006'
equal "$(accesses t.trace)" '0x420008,8 0x420064,2 0x420000,4 0x420040,64'

# A program that was built for vectors gets them, and one that only uses them is told how.
vectors='lui a1, 0x420; vsetivli zero, 4, e32, m1, ta, ma; vle32.v v1, (a1); li a7, 93; ecall'
assemble built <<<".attribute arch, \"rv64gcv\"; $vectors"
succeeds trace -- ./built
equal "$(accesses t.trace)" 0x420000,16
contains "$ERR" "40.00% of the instructions are RISC-V's vector"
assemble unmarked <<<'.word 0xcd027057'
succeeds trace -- ./unmarked
contains "$ERR" 'give --cpu rv64,v=true'

# A marker that has a result gives 0.
assemble reads <<<'li a0, 9; .word 0x7b | 0x50 << 25; li a7, 93; ecall'
succeeds trace -- ./reads
equal "$(stored exit_status)" 0
