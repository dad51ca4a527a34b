#!/bin/bash
# A recording can be interrupted, or simulated as it is made.
source "$(dirname "$0")/lib.sh"
source "$ROOT/tests/cli/qemu.sh"

aarch64-linux-gnu-gcc -O1 -pthread "$ROOT/tests/data/guest.c" -o guest
instructions() { rows "$1" | wc -l; }

# Its environment is the user's, and nothing more.
if command -v "qemu-$(uname -m)" >/dev/null; then
    for variable in A=1 MALLOC_ARENA_MAX=4; do
        succeeds env -i "$variable" "$TAO" trace -o t.trace -- "$(command -v env)"
        equal "$OUT" "$variable"
    done
fi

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
succeeds tao trace -o t.trace --skip 500k --count 300k -- ./guest
cycles=$(tao simulate t.trace --mode reference --json | jq .cycles)
before=$(ls -A)
succeeds tao simulate --mode reference --json --skip 500k --count 300k -- ./guest
json_holds ".instructions == 300000 and .cycles == $cycles"
equal "$(ls -A)" "$before"
refuses 'nothing was recorded' tao simulate --mode reference --skip 1G -- ./guest
