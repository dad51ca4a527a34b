#!/usr/bin/env bash
# Sweeps: their points, means, front, SimPoints, estimates and refusals.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

cp "$ROOT/tests/data/golden.trace" a.trace
tao export a.trace | sed -n '1p;12001,$p' | tao import --format csv - -o b.trace >/dev/null
sweep() { tao sweep --mode reference "$@"; }

# A point is what `tao simulate` gives, with every parameter.
printf 'l1d: {size: 8KiB}\nbranch_predictor: local\n' >small.yaml
cycles=$(tao simulate a.trace --uarch small.yaml --mode reference --skip 1k --json | jq .cycles)
succeeds sweep a.trace --vary l1d.size=8KiB,64KiB --vary branch_predictor=local,tage_sc_l --skip 1k --json
json_holds '.points | length == 4 and all(.estimated == false and .instructions == 19000)'
json_holds ".points[0] | .cycles == $cycles and .trace == \"a.trace\" and has(\"l1i_mpki\")"
json_holds '.points[1].design | .["l1d.size"] == 8192 and .branch_predictor == "tage_sc_l"'
json_holds "$(tao info small.yaml --json | jq -c .design) as \$all | .points[0].design
    | length > 60 and (to_entries | all(\$all[.key] == .value))"

# Means, the front and the budget.
grid=(a.trace b.trace --vary 'rob_size=16,128' --vary 'l2.size=64KiB,1MiB,4MiB' --weights '3,1')
succeeds sweep "${grid[@]}" --budget 2MiB --json --csv points.csv
json_holds '.means[0].cpi - 0.75 * .points[0].cpi - 0.25 * .points[1].cpi | fabs < 1e-9'
json_holds '.best.cpi == ([.means[] | select(.storage_bytes <= 2097152).cpi] | min)'
json_holds '[.pareto[].cpi] | length > 1 and . == (unique | reverse)'
equal "$(wc -l <points.csv)" 19
contains "$(head -2 points.csv)" $'l2.assoc,l3_mpki\na.trace,,0.75,20000,'
one_thread=$(sweep "${grid[@]}" --threads 1 --csv -)
equal "$one_thread" "$(<points.csv)"
succeeds sweep "${grid[@]}" --budget 2MiB
contains "$OUT" 'Best within 2MiB: rob_size=128'
contains "$OUT" ' mean '

# Traces of one name are told apart by their paths.
mkdir other
cp b.trace other/a.trace
succeeds sweep a.trace other/a.trace
contains "$OUT" ' other/a.trace '

# A file's name stays one cell of UTF-8, and is no formula.
cp a.trace $'=caf\xe9,"x".trace'
succeeds sweep =caf* --count 1k --csv -
contains "$OUT" $'\n"\'=caf\xc3\xa9,""x"".trace",'

# SimPoint's files.
printf '3 0\n1 1\n' >t.simpoints
printf '0.4 0\n0.6 1\n' >t.weights
cycles=$(tao simulate a.trace --mode reference --warmup 15k --count 5k --json | jq .cycles)
succeeds sweep a.trace --simpoints t.simpoints --weights t.weights --interval 5k --json
json_holds "[.traces[] | .first, .weight] == [15000, 0.4, 5000, 0.6] and .points[0].cycles == $cycles"
refuses 'at one of its SimPoints' sweep a.trace --simpoints t.simpoints --weights t.weights --interval 1M

# A large space is mostly estimated, and its front is simulated.
large=(a.trace --count 4k --vary 'rob_size=16,32,48,64,128' --vary 'fetch_width=1,2,4' --vary
    'l1d.size=2K,4K,8K,16K' --vary 'l1d.assoc=1,2,4' --vary 'core.l2_latency=10,20,40' --json)
sweep "${large[@]}" >exact.json
succeeds sweep "${large[@]}" --simulate 200
json_holds '.designs == 540 and .simulated <= 200 and (.pareto | all(.estimated | not))'
json_holds '.estimate_error_percent > 0.01 and .estimate_error_percent < 5'
json_holds '([.points[] | select(.estimated | not)] | length) == .simulated'
OUT=$(jq -s '[.[].points | map(.cpi)] | transpose | map(.[0] / .[1] - 1 | fabs) | add / length' - exact.json <<<"$OUT")
json_holds '. > 0 and . < 0.01'

# Combinations that cannot be built are left out, but not silently.
succeeds sweep a.trace --vary l1d.size=256,32KiB --vary l1d.assoc=2,8 --json
json_holds '.points | length == 3'
contains "$ERR" 'left out 1 of the designs'

refuses 'l1d.size' sweep a.trace --vary l1d.size=256,32KiB
refuses 'l1d.size=64: l1d: ' sweep a.trace --vary l1d.size=64,32K --vary l2.size=1M,128 --vary l2.assoc=1,4
refuses 'no design fits' sweep a.trace --budget 1KiB
refuses 'missing.trace' sweep a.trace missing.trace
refuses 'not a pipe' sweep - <a.trace
refuses 'leaves none' sweep a.trace --skip 1M
refuses 'would replace an input' sweep a.trace --csv a.trace
refuses 'no/such' sweep a.trace --report no/such/page.html
refuses 'a sweep can hold' sweep a.trace --space space --vary "core.l2_latency=$(seq -s, 30)"
misused 'l1d.sise' sweep a.trace --vary l1d.sise=16KiB
misused 'repeats a key' sweep a.trace --vary rob_size=32 --vary rob_size=64
misused 'the same file' sweep a.trace --csv new --report ./new
misused 'the same file' sweep a.trace --csv new --journal ../work/new
misused 'the same file' sweep a.trace --report new --journal new
misused 'needs a file' sweep a.trace --journal -
misused 'not .png' sweep a.trace --report plot.png
misused '--budget' sweep a.trace --budget lots
misused 'only one of' sweep a.trace --json --csv -
misused '--simpoints takes' sweep a.trace --simpoints t.simpoints

# Shared samples cannot warm a prefetcher.
chase=("$ROOT/examples/kernels/chase.trace" --count 100k)
succeeds tao sweep "${chase[@]}" --mode sampled --vary core.l2_prefetch_lines=0,1
contains "$OUT" 'in full'
