#!/bin/bash
# A recorded trace has exactly the instructions that ran, with their accesses.
source "$(dirname "$0")/lib.sh"
source "$ROOT/tests/cli/qemu.sh"

assemble accesses <<'END'
    mov x1, 0x420000
    ldrb w0, [x1, 3]
    stp q0, q1, [x1, 32]
    ld4 {v0.4s-v3.4s}, [x1], 64
    add x2, x1, 70
    dc zva, x2
    prfm pldl1keep, [x1, 256]
    mov w3, -2
    prfm pldl1keep, [x1, w3, sxtw 3]
    ldxr x0, [x1]
    ldr x1, [x1]
    mov x0, 7
    mov x8, 93
    svc 0
END
succeeds tao trace -o a.trace -- ./accesses
contains "$ERR" 'exited with status 7'
contains "$ERR" 'wrote 14 instructions'
equal "$(rows a.trace | head -1)" '0x410000,0xd2a00841,,0'
equal "$(accesses a.trace)" \
    '0x420003,1 0x420020,32 0x420000,64 0x420080,64 0x420140,8 0x420030,8 0x420040,8 0x420040,8'

# Cache operations have their line, and `dc zva` the block of the CPU that runs it.
assemble lines <<'END'
    ldr x1, =0x420345
    dc civac, x1
    add x1, x1, 64
    dc cvac, x1
    dc zva, x1
    mov x8, 93
    svc 0
END
succeeds trace --skip 1 -- ./lines
equal "$(accesses t.trace)" '0x420340,64 0x420380,64 0x420380,64'
succeeds trace --skip 1 --cpu max -- ./lines
equal "$(accesses t.trace)" '0x420340,64 0x420380,64 0x420200,512'

# SVE's accesses span their active elements. This CPU's vectors have 64 bytes.
assemble sve <<'END'
    mov x1, 0x420000
    mov x2, 5
    ptrue p0.b, vl16
    ptrue p1.s
    pfalse p2.b
    ld1b z0.b, p0/z, [x1]
    ld1w z0.s, p1/z, [x1, 2, mul vl]
    ld1sh z0.s, p1/z, [x1, x2, lsl 1]
    ld2w {z0.s, z1.s}, p1/z, [x1, 2, mul vl]
    ld1rqw z0.s, p1/z, [x1, 32]
    ld1b z0.b, p2/z, [x1]
    st1b z0.s, p1, [x1, 1, mul vl]
    st3w {z0.s-z2.s}, p0, [x1, x2, lsl 2]
    str z0, [x1]
    mov x8, 93
    svc 0
END
succeeds trace --cpu max -- ./sve
equal "$(accesses t.trace)" \
    '0x420000,16 0x420080,64 0x42000a,32 0x420080,128 0x420020,16 0x420010,16 0x420014,48 0x420000,64'
contains "$ERR" "75.00% of the instructions are SVE's"
lacks "$ERR" 'does not show'

# SVE's loads miss like any others: these stream through 1 MiB.
assemble stream <<'END'
    .lcomm block, 1 << 20
    ldr x1, =block
    mov x2, 1 << 16
    ptrue p0.b, vl16
1:  ld1b z0.b, p0/z, [x1]
    add x1, x1, 16
    subs x2, x2, 1
    b.ne 1b
    mov x8, 93
    svc 0
END
succeeds tao simulate --uarch B --mode reference --json --cpu max -- ./stream
json_holds '(.l2_mpki * .instructions / 1000 | round) >= 16384'

# An address is right, or else it is missing and warned of.
assemble gather <<'END'
    mov x1, 0x420000
    ptrue p0.d
    index z1.d, 0, 2
    ld1d z0.d, p0/z, [x1, z1.d, lsl 3]
    mov x8, 93
    svc 0
END
succeeds trace --cpu max -- ./gather
[[ $(accesses t.trace) == 0x420000,120 ]] || contains "$ERR" 'does not show'
assemble replaced <<'END'
    mov x1, 0x420000
    prfm pldl1keep, [x1]
    mov x1, 0
    mov x8, 93
    svc 0
END
succeeds trace -- ./replaced
[[ $(accesses t.trace) == 0x420000,8 ]] || equal "$(accesses t.trace)${ERR//*does not show*/warned}" warned

# A window is the same part of the whole trace wherever it falls in a block.
assemble loop <<'END'
    mov x1, 0x420000
    mov x2, 60000
1:  and x3, x2, 0xff8
    ldr x0, [x1, x3]
    str x0, [x1]
    subs x2, x2, 1
    b.ne 1b
    mov x8, 93
    svc 0
END
succeeds tao trace -o whole.trace -- ./loop
rows whole.trace >whole.csv
equal "$(wc -l <whole.csv)" 300004
for window in '0 1' '1 1' '7 5' '8 3' '250003 20001' '300003 1'; do
    read -r skip count <<<"$window"
    succeeds tao trace -o part.trace --skip "$skip" --count "$count" -- ./loop
    equal "$(rows part.trace | cksum)" "$(sed -n "$((skip + 1)),$((skip + count))p" whole.csv | cksum)"
done
succeeds tao trace -o part.trace --skip 300k --count 1M -- ./loop
contains "$ERR" 'ended after 4 of the 1,000,000'
refuses 'exited with status 0 after 300,004 instructions' tao trace -o none.trace --skip 300004 -- ./loop
absent none.trace

# Reaching the count stops the program before it can print.
assemble print <<'END'
    mov x0, 1
    adr x1, 1f
    mov x2, 4
    mov x8, 64
    svc 0
    b .
1:  .ascii "late"
END
succeeds tao trace -o print.trace --count 4 -- ./print
equal "$OUT" ''
succeeds tao trace -o print.trace --count 6 -- ./print
equal "$OUT" late

# A crash ends the trace before the instruction that faulted.
assemble crash <<'END'
    mov x1, 0x420000
    ldr x0, [x1]
    ldr x0, [x0]
    add x0, x0, 1
    b .
END
succeeds tao trace -o crash.trace -- ./crash
contains "$ERR" 'killed by signal 11'
equal "$(rows crash.trace | wc -l)" 2

assemble atomic <<'END'
    mov x1, 0x420000
    ldadd w0, w0, [x1]
    mov x8, 93
    svc 0
END
succeeds tao trace -o atomic.trace -- ./atomic
contains "$ERR" 'give --cpu max'
succeeds tao trace -o atomic.trace --cpu max -- ./atomic
contains "$(rows atomic.trace)" ',0x420000,4'
