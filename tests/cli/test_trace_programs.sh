#!/bin/bash
# Recording leaves a program alone, and survives whatever it does.
source "$(dirname "$0")/lib.sh"
source "$ROOT/tests/cli/qemu.sh"

aarch64-linux-gnu-gcc -O1 -pthread "$ROOT/tests/data/guest.c" -o guest
instructions() { rows "$1" | wc -l; }

GREETING='a,b=c' succeeds tao trace -o t.trace -- guest echo --help '' 'x y' -- <<<input
equal "$OUT" '[guest][echo][--help][][x y][--][a,b=c]input'

# Functions of the program and of its libraries are named, though both load where QEMU likes.
succeeds tao trace -o t.trace -- ./guest
succeeds tao simulate t.trace --mode reference --top 100
contains "$OUT" busy_function
contains "$OUT" close

succeeds tao trace -o t.trace -- ./guest thread
contains "$ERR" 'only the first was recorded'
(($(instructions t.trace) < 1000000)) || fail 'the second thread was recorded'

succeeds tao trace -o t.trace -- ./guest fork
contains "$ERR" 'only the parent was recorded'
(($(instructions t.trace) < 1000000)) || fail 'the child was recorded'

succeeds tao trace -o t.trace -- ./guest exec
contains "$ERR" 'called exec'
contains "$ERR" 'status 5'

succeeds tao trace -o t.trace --count 300k -- ./guest faults
equal "$(instructions t.trace)" 300000

mkfifo said
for signal in INT TERM; do
    # With job control, a background command does not ignore SIGINT.
    set -m
    tao trace -o "$signal.trace" -- ./guest sleep >said 2>log &
    set +m
    read -r _ <said
    kill "-$signal" $!
    wait $!
    contains "$(<log)" 'was interrupted'
    (($(instructions "$signal.trace") > 10000)) || fail 'the trace lacks what ran'
done

# Simulating a program gives what simulating its trace does, and leaves nothing.
succeeds tao trace -o t.trace --skip 1M --count 300k -- ./guest
cycles=$(tao simulate t.trace --mode reference --json | jq .cycles)
before=$(ls -A)
succeeds tao simulate --mode reference --json --skip 1M --count 300k -- ./guest
json_holds ".instructions == 300000 and .cycles == $cycles"
equal "$(ls -A)" "$before"
refuses 'nothing was recorded' tao simulate --mode reference --skip 1G -- ./guest
