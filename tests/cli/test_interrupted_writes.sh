#!/bin/bash
# Ctrl-C and kill in the middle of a job leave the old output, and nothing else.
source "$(dirname "$0")/lib.sh"

tao export "$ROOT/tests/data/golden.trace" >in.csv
mkdir out
mkfifo pipe

# survives SIGNAL INPUT COMMAND...: once the pipe has taken INPUT, the command must be at work.
survives() {
    local status=0 job
    echo old >out/kept.trace
    env --default-signal=INT "${@:3}" -o out/kept.trace <pipe &
    job=$!
    exec 3>pipe
    head -c 400000 "$2" >&3
    kill -s "$1" $job
    wait $job 2>/dev/null || status=$?
    exec 3>&-
    equal "$status" $((128 + $(kill -l "$1")))
    equal "$(ls -A out)" kept.trace
    equal "$(<out/kept.trace)" old
}

for signal in INT TERM KILL; do
    survives $signal in.csv tao import --format csv -
    survives $signal in.csv tao align "$ROOT/tests/data/golden.trace" -
    survives $signal "$ROOT/examples/bfs.trace" tao label -
done
