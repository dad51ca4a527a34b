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
hidden='0x420080,64 0x420140,8 0x420030,8 '
[[ $ERR != *'no addresses'* ]] || hidden=''
equal "$(rows a.trace | cut -d, -f3,4 | grep -v '^,' | xargs)" \
    "0x420003,1 0x420020,32 0x420000,64 ${hidden}0x420040,8 0x420040,8"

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
