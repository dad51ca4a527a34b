#!/usr/bin/env bash
source "$(dirname "$0")/lib.sh"

# The reference core stands in for a machine whose memory is slow.
mkdir data
cp "$ROOT/tests/data/golden.trace" data/
{ cat "$ROOT/configs/B.yaml" && echo 'core: {dram_latency: 200}'; } >machine.yaml
succeeds tao simulate data/golden.trace --uarch machine.yaml --mode reference --interval 2000 --json
jq -r '"trace,start,count,cycles",
    (.intervals | to_entries[] | "golden.trace,\(.key * 2000),2000,\(.value.cycles)")' \
    <<<"$OUT" >data/cycles.csv

succeeds tao calibrate --uarch B data/cycles.csv -o fitted.yaml --fit dram_latency --passes 30 \
    --compare --json
json_holds '.fitted == 8 and .left_out == 2 and .random_search.passes > 0'
json_holds '.before.error_percent > 20 and .after.error_percent < 2'
json_holds '.after | has("kendall_tau") and (.design["core.dram_latency"] - 200 | fabs) < 8'
fitted=$(jq '.after.design["core.dram_latency"]' <<<"$OUT")
contains "$(<fitted.yaml)" "dram_latency: $fitted"
succeeds tao simulate data/golden.trace --uarch fitted.yaml --mode reference

succeeds tao calibrate --uarch B data/cycles.csv -o all.yaml --passes 4 --holdout 0
contains "$OUT" "Kendall's tau"
contains "$ERR" "not checked on new data"
contains "$ERR" "cannot settle"

# With the design on standard output, the summary goes to standard error.
succeeds tao calibrate data/cycles.csv -o - --fit dram_latency --passes 4 --json
contains "$OUT" 'dram_latency: '
contains "$ERR" '"kendall_tau"'

cp fitted.yaml kept.yaml
refuses "leaves no time" tao calibrate data/cycles.csv -o fitted.yaml --fit l2_latency --time 1e-6
refuses "would replace an input" tao calibrate --uarch fitted.yaml data/cycles.csv -o fitted.yaml
cmp fitted.yaml kept.yaml
echo 'gone.trace,0,10,10' >>data/cycles.csv
refuses "line 12, column trace: gone.trace" tao calibrate data/cycles.csv -o new.yaml
absent new.yaml
misused "core.l2_latency" tao calibrate data/cycles.csv -o new.yaml --fit l2_latensy
misused "not a latency or a size" tao calibrate data/cycles.csv -o new.yaml --fit l2.size
