#!/usr/bin/env bash
# tao agrees with what gem5 measured of the example: cycles within 6%, each MPKI within 12%.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

mode=auto
if sanitized; then mode=reference; fi # the network is slow there
checked=0
while IFS=, read -r -u 3 design instructions cycles mispredicts l1d l2 _; do
    succeeds tao simulate "$ROOT/examples/bfs.trace" --uarch "$design" --mode $mode --json
    agrees=".instructions == $instructions and (.cycles / $cycles - 1 | fabs) < 0.06"
    for pair in "branch_mpki:$mispredicts" "l1d_mpki:$l1d" "l2_mpki:$l2"; do
        agrees+=" and (.${pair%:*} * .instructions / 1000 / ${pair#*:} - 1 | fabs) < 0.12"
    done
    json_holds "$agrees"
    ((++checked))
done 3< <(tail -n +2 "$ROOT/examples/bfs.gem5.csv")
equal "$checked" 3
