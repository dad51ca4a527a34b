#!/usr/bin/env bash
# The shares of a comparison sum to the difference, and fall on what made it.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

trace=$ROOT/tests/data/golden.trace
compare() { tao compare "$@" "$trace" --mode reference; }
cpi() { tao simulate "$trace" --uarch "$1" --mode reference --json | jq .cpi; }

printf 'rob_size: 16\nl2: {size: 64KiB}\ncore: {fp_adders: 1}\n' >small.yaml
succeeds compare small.yaml C --json
json_holds ".from.cpi == $(cpi small.yaml) and .to.cpi == $(cpi C) and .simulated == 8"
json_holds '([.changes[].cpi] | add) - (.to.cpi - .from.cpi) | fabs < 1e-9'
json_holds '.changes[0] | .parameter == "rob_size" and .from == "16" and .cpi < 0'
json_holds '.changes[2] | .parameter == "core.fp_adders" and .cpi == 0'
succeeds compare small.yaml C
contains "$OUT" 'rob_size 16 to 128'
contains "$OUT" 'fewer cycles'

# 256 bytes cannot have 8 ways, so size and ways change as one.
printf 'l1d: {size: 256, assoc: 2}\n' >tiny.yaml
succeeds compare tiny.yaml C --json
json_holds '[.changes[].parameter] == ["l1d.size,l1d.assoc"]'

# Designs of one name are told apart by their paths.
sed 's/^rob_size.*/rob_size: 64/' "$ROOT/configs/C.yaml" >edited.yaml
succeeds compare C edited.yaml --json
json_holds '[.from.name, .to.name, .traces[0].mode] == ["C", "edited.yaml", "reference"]'

succeeds compare C C
contains "$OUT" 'The designs are the same'
printf 'extra: {l1d_prefetcher: stride}\n' >extra.yaml
refuses 'extra' compare C extra.yaml
refuses 'missing.yaml' compare missing.yaml C
