#!/bin/bash
# SimNet learns, runs, is found only when asked for, and is refused where it makes no sense.
source "$(dirname "$0")/lib.sh"
trace=$ROOT/tests/data/golden.trace

succeeds tao finetune --backbone simnet --uarch B "$trace" --instructions 1 -o raw.h5 --json
raw_loss=$(jq .after.loss <<<"$OUT")
succeeds tao finetune --backbone simnet --uarch B "$trace" --instructions 25k --json
json_holds ".after.loss < $raw_loss / 3 and .after.cpi_error_percent < 25"
json_holds '.after.cpi_error_percent < .before.cpi_error_percent / 4'
model=$(jq -r .model <<<"$OUT")
succeeds tao info "$model" --json
json_holds '.backbone == "simnet" and .layers == 3'

succeeds tao simulate "$trace" --uarch B --mode reference --json
core_mpki=$(jq .l1d_mpki <<<"$OUT")
succeeds tao simulate "$trace" --uarch B --model "$model" --threads 1 --json
json_holds ".network_instructions == 20000 and .l1d_mpki == $core_mpki"
cycles=$(jq .cycles <<<"$OUT")
succeeds tao simulate "$trace" --uarch B --backbone simnet --threads 2 --json
json_holds ".model == \"$model\" and .cycles == $cycles"
lacks "$(tao simulate "$trace" --uarch B --count 100 --json 2>&1 || true)" "$model"

refuses "no SimNet model for this design" tao simulate "$trace" --uarch A --backbone simnet
refuses "its backbone is simnet" tao simulate "$trace" --uarch B --backbone attention --model raw.h5
misused "'lstm' is not known" tao simulate "$trace" --backbone lstm
misused "takes no --backbone" tao simulate "$trace" --backbone simnet --mode reference
misused "takes no --from" tao finetune --backbone simnet --uarch B "$trace" --from raw.h5
misused "takes no --shape" tao finetune --backbone simnet --uarch B "$trace" --shape 1,2,32
refuses "this is a SimNet model" tao finetune --uarch B "$trace" --from raw.h5
refuses "this is a SimNet model" tao sweep "$trace" --uarch B --vary rob_size=32,64 --model raw.h5
