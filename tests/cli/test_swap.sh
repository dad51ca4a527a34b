#!/bin/bash
# --swap reports what it replaced, and stays near the core that it approximates.
source "$(dirname "$0")/lib.sh"

trace=$ROOT/examples/kernels/tree.trace
cycles=$(tao simulate "$trace" --mode reference --json | jq .cycles)
succeeds tao simulate "$trace" --mode reference --swap --json
json_holds '.swap.share > 0.5 and .swap.phases >= 1'
json_holds '([.swap.answered[]] | add) / .swap.accesses - .swap.share | fabs < 1e-4'
json_holds ".cycles / $cycles - 1 | fabs < 0.08"
succeeds tao simulate "$trace" --mode reference --swap
contains "$OUT" 'of L1D accesses'
misused 'reference' tao simulate "$trace" --mode full --swap
