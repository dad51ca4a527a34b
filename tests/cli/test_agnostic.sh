#!/bin/bash
# The agnostic model runs no core, knows one design, and can learn another.
source "$(dirname "$0")/lib.sh"
trace=$ROOT/tests/data/golden.trace

succeeds tao simulate "$trace" --uarch B --features agnostic --threads 1 --json
json_holds '(.model | endswith("B-agnostic.h5")) and .network_instructions == 20000'
json_holds '.cpi_low < .cpi and .cpi < .cpi_high'
cycles=$(jq .cycles <<<"$OUT")
succeeds tao simulate "$trace" --uarch B --features agnostic --threads 2 --mode sampled --json
json_holds ".cycles == $cycles and .mode == \"full\" and any(.warnings[]; test(\"runs in full\"))"

# Neither a core nor the design's parameters reach it, so another design changes only the warning.
model=$ROOT/models/B-agnostic.h5
succeeds tao simulate "$trace" --uarch A --model "$model" --json
json_holds ".cycles == $cycles and any(.warnings[]; test(\"another design\"))"

refuses 'no model for this design has the features' tao simulate "$trace" --uarch A --features agnostic
refuses 'answers for one design' tao sweep "$trace" --uarch B --vary rob_size=32,64 --model "$model"

succeeds tao label "$trace" --uarch A -o A.trace
succeeds tao finetune --uarch A --features agnostic A.trace --instructions 120k --json
json_holds '(.from | endswith("B-agnostic.h5")) and .after.loss < .before.loss'
succeeds tao simulate "$trace" --uarch A --features agnostic --json
json_holds ".cycles > $cycles"
