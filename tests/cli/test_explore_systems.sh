#!/usr/bin/env bash
# The L3, prefetchers and policies in simulate, sweep and compare, on the cycle-level core.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

cp "$ROOT/tests/data/golden.trace" a.trace
printf 'l1d: {size: 8KiB}\nl2: {size: 16KiB}\nl3: {size: 1MiB, assoc: 8}\nclock: 4GHz\n' >three.yaml
succeeds tao simulate a.trace --uarch three.yaml --json --top 1 --stats stats.txt --report run.html
json_holds '.l3_mpki > 0 and .l3_mpki < .l2_mpki and .cpi_stack.l3 > 0 and .functions[0].l3_misses > 0
    and (([.cpi_stack[]] | add) - .cpi | fabs) < 1e-6'
json_holds ".cycles * 250 == $(awk '$1 == "simTicks" { print $2 }' stats.txt)"
contains "$(<stats.txt)" system.l3.overallMisses::total
succeeds tao simulate a.trace --uarch three.yaml
for words in 'L3 MPKI' 'L3 hits' branches I-cache; do
    contains "$OUT" "$words"
    contains "$(<run.html)" "$words"
done
refuses 'timestamp core' tao simulate a.trace --uarch three.yaml --mode reference --swap

sweep=(tao sweep a.trace --uarch three.yaml --mode reference --journal kept
    --vary 'l2.prefetcher=none,stride' --vary 'l3.policy=lru,random')
sed 's/16KiB/&, prefetcher: stride/; s/assoc: 8/&, policy: random/' three.yaml >last.yaml
last=$(tao simulate a.trace --uarch last.yaml --mode reference --json 2>/dev/null)
for _ in simulated resumed; do
    succeeds "${sweep[@]}" --json --csv points.csv
    json_holds "$last as \$alone | .points[3] | .cycles == \$alone.cycles
        and (.l3_mpki - \$alone.l3_mpki | fabs) < 1e-6 and .design[\"l2.prefetcher\"] == \"stride\""
    json_holds '.points | .[2].storage_bytes > .[0].storage_bytes
        and .[1].storage_bytes < .[0].storage_bytes and .[0].storage_bytes > 1048576'
done
contains "$ERR" 'resumed: 4'
contains "$(tail -1 points.csv)" stride
succeeds "${sweep[@]}"
contains "$OUT" 'L3 MPKI'

adds_up='(([.changes[].cpi] | add) - .to.cpi + .from.cpi | fabs) < 1e-9'
succeeds tao compare three.yaml last.yaml a.trace --mode reference --count 5k --json
json_holds "$adds_up and ([.changes[].parameter] | sort) == [\"l2.prefetcher\", \"l3.policy\"]"
succeeds tao compare gem5-se cortex-a15 a.trace --mode reference --count 2k --json
json_holds "$adds_up and any(.changes[]; .parameter == \"branch prediction\")"
