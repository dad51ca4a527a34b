#!/usr/bin/env bash
source "$(dirname "$0")/lib.sh"

cat >metrics.csv <<'CSV'
design,cpi,l1_miss,l2_miss,mispredict
fast,1.0,0.020,0.004,0.010
slow,3.0,0.030,0.005,0.011
slow,5.0,0.030,0.005,0.011
big,1.5,0.010,0.001,0.010
tiny,2.0,0.060,0.009,0.012
dim,1.8,0.021,0.004,0.030
mid,1.9,0.028,0.006,0.014
odd,1.7,0.050,0.002,0.013
CSV
succeeds tao select metrics.csv --by euclidean --json
json_holds '.designs == ["fast", "slow"] and (.distance - 3 | fabs) < 0.001'
succeeds tao select - --json <metrics.csv
json_holds '.by == "mahalanobis" and .distance == .mahalanobis and (.singular | not)'
equal "$ERR" ""
succeeds tao select metrics.csv --by random --seed 3 --json
json_holds '.designs[0] != .designs[1]'

head -5 metrics.csv >three.csv
succeeds tao select three.csv --json
json_holds '.singular and .rank == 2 and (.distance - 2 | fabs) < 1e-9'
contains "$ERR" "singular"

head -2 metrics.csv >one.csv
refuses "two designs or more" tao select one.csv
sed 's/0.060/many/' metrics.csv >bad.csv
refuses "bad.csv: line 6, column l1_miss" tao select bad.csv
{ cat metrics.csv && echo 'Total,17.9,0.25,0.04,0.11'; } >summed.csv
refuses "line 10, column design: 'Total' looks like a summary" tao select summed.csv
misused "it is mahalanobis, euclidean or random" tao select metrics.csv --by cosine
misused "need --space" tao select metrics.csv -o chosen

succeeds tao select --space space "$ROOT/tests/data/golden.trace" --samples 6 -o chosen --json
json_holds '(.candidates | length) == 6 and .teacher != null'
name=$(jq -r '.designs[0]' <<<"$OUT")
cpi=$(jq --arg name "$name" '.candidates[] | select(.name == $name) | .cpi' <<<"$OUT")
succeeds tao simulate "$ROOT/tests/data/golden.trace" --uarch "chosen/$name.yaml" --mode reference --json
json_holds "(.cpi - $cpi | fabs) < 1e-6"
refuses 'would replace an input' tao select --space space "$ROOT/tests/data/golden.trace" \
    --samples 6 -o chosen --uarch "chosen/$name.yaml"
