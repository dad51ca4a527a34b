#!/usr/bin/env bash
# Other formats go in, and gem5's stats.txt form comes out.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

cp "$ROOT/tests/data/release-1/calls.trace" a.trace
succeeds tao simulate a.trace --json --stats stats.txt
cycles=$(jq .cycles <<<"$OUT")
figure() { awk -v name="$1" '$1 == name { print $2 }' stats.txt; }
json_holds ".isa == \"aarch64\" and .l3_mpki == 0 and .cpi_stack.l3 == 0 and .exit_status == null
    and .instructions == $(figure simInsts) and .cycles == $(figure system.cpu.numCycles)
    and (.cpi - $(figure system.cpu.cpi) | fabs) < 1e-6
    and (1 / .cpi - $(figure system.cpu.ipc) | fabs) < 1e-6
    and (.cycles / 2e9 - $(figure simSeconds) | fabs) < 1e-12"
contains "$(<stats.txt)" '---------- Begin Simulation Statistics ----------'
refuses a.trace tao simulate a.trace --stats a.trace
misused 'same file' tao simulate a.trace --stats x.html --report x.html
misused 'needs a file' tao simulate a.trace --stats -

tao export a.trace | xz >a.csv.xz
succeeds tao simulate a.csv.xz --json
json_holds ".cycles == $cycles"

mkdir temporary
sweep() { TMPDIR=temporary tao sweep "$@" --mode reference --vary rob_size=16,64 --json; }
for window in '' '--skip 2k --warmup 1k --count 5k'; do
    read -ra options <<<"$window"
    succeeds sweep a.csv.xz "${options[@]}"
    json_holds "[.points[].cycles] == $(sweep a.trace "${options[@]}" | jq -c '[.points[].cycles]')"
done
equal "$(ls -A temporary)" ''
succeeds sweep a.trace --count 1M
json_holds 'any(.warnings[]; contains("passes the trace"))'

# Under a plain srun there is no MPI, and each task works alone.
SLURM_STEP_NUM_TASKS=4 succeeds tao simulate a.trace --json
json_holds ".cycles == $cycles"
