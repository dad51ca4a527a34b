#!/usr/bin/env bash
# In a sweep too, the default model adds all that the core adds for a latency far from its training.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

# check DESIGN KEY=VALUES
check() {
    local sweep=(tao sweep "$ROOT/examples/kernels/chase.trace" --count 30k --uarch "$1" --vary "$2" --json)
    succeeds "${sweep[@]}" --mode reference
    local core
    core=$(jq '[.points[].cpi] | max' <<<"$OUT")
    succeeds "${sweep[@]}"
    json_holds "[.points[].cpi] | (max / $core - 1 | fabs) < 0.03 and max > 3 * min"
}

check C core.dram_latency=89,1000
check gem5-se dram.backend_latency=10ns,500ns
