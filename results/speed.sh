# shellcheck shell=bash
# What results/bench and results/long share. Source it after lib.sh.

use_long_traces() {
    LONG=${1-}
    # shellcheck disable=SC2034
    MORE_ARGUMENTS=LONG
    compgen -G "$LONG/*.trace" >/dev/null ||
        die "the second argument must be a folder of long traces: see results/record-long"
}

# Millions of instructions a second that gem5 would run now, by the corpus's yardstick.
gem5_mips() {
    python3 -c 'import runpy, sys; print(runpy.run_path(sys.argv[1])["gem5_mips"]())' "$CORPUS/score"
}

# measure ARG...: the JSON of `tao simulate`, with the whole process's `wall` seconds and `peak_kib`.
measure() {
    local start=$EPOCHREALTIME
    /usr/bin/time -f %M -o "$WORK/peak" "$TAO" simulate --json "$@" >"$WORK/run.json"
    jq -c "del(.intervals) + {wall: ($EPOCHREALTIME - $start), peak_kib: $(<"$WORK/peak")}" \
        "$WORK/run.json"
}

# fastest TIMES ARG...: the quickest of several measurements.
fastest() {
    local run
    for ((run = 0; run < $1; run++)); do
        measure "${@:2}"
    done | jq -cs 'min_by(.wall)'
}
