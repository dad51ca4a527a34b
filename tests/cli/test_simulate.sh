#!/usr/bin/env bash
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
golden=$ROOT/tests/data/golden.trace
seven='["instructions", "cycles", "cpi", "branch_mpki", "l1d_mpki", "l2_mpki", "l1i_mpki"]'

# The JSON that scripts rely on.
succeeds tao simulate "$golden" --interval 3k --json
json_holds "$seven + [\"design\", \"mode\", \"model\", \"teacher\", \"seconds\", \"cpi_low\"] - keys == []"
json_holds "[.intervals[] | $seven - keys == []] | all"
json_holds '.design == "C" and .mode == "full" and (.teacher | test("gem5"))'
json_holds '.instructions == 20000 and .network_instructions == 20000'
json_holds '[.intervals[].instructions] == [3000, 3000, 3000, 3000, 3000, 3000, 2000]'
json_holds '([.intervals[].cycles] | add) == .cycles and ((.cpi_stack | add) - .cpi | fabs) < 1e-6'
json_holds '.cpi_low < .cpi and .cpi < .cpi_high'
cycles=$(jq .cycles <<<"$OUT")

succeeds tao simulate - --json --threads 3 <"$golden"
json_holds ".cycles == $cycles"
succeeds tao simulate <(cat "$golden") --json --skip 1k --warmup 2k --count 5k
json_holds '.instructions == 5000 and .intervals[0].first == 3000'
succeeds tao simulate "$golden" --json --mode reference --uarch A
json_holds '.mode == "reference" and .network_instructions == 0 and .cpi_low == null'
json_holds '.teacher | test("reference core")'
succeeds tao simulate "$golden" --json --uarch B --features paper
json_holds '.core_instructions == 0 and .network_instructions == 20000'
succeeds tao simulate "$ROOT/examples/kernels/mixed-loops.trace" --json --mode sampled --tolerance 5%
json_holds '.mode == "sampled" and .network_instructions < .instructions / 2'
json_holds '.sampling_error_percent > 0'

# The table names who answered, and where the cycles went.
succeeds tao simulate "$golden" --interval 5k --report report.html
for part in 'CPI stack' 'CPI over time' 'taught by gem5' '90% range' search 15,000; do
    contains "$OUT" "$part"
done
contains "$(<report.html)" '</html>'
succeeds tao simulate "$golden" --json --top 1
json_holds '.functions | length == 1'

succeeds tao simulate "$golden" --json --count 1M
contains "$ERR" "--count 1,000,000 passes the trace's end"
json_holds '.instructions == 20000 and (.warnings | any(test("--count")))'

# One row, an access to address 0, and an unknown encoding.
for row in 0x1000,0xd503201f,,0 0x1000,0xf9400020,0x0,8 0x1000,0x00000000,,0; do
    printf 'pc,insn,addr,size\n%s\n' "$row" | tao import --format csv - -o one.trace 2>/dev/null
    for mode in full sampled reference; do
        succeeds tao simulate one.trace --json --mode "$mode"
        json_holds '.instructions == 1 and .cycles > 0'
    done
done
contains "$ERR" 'unknown encodings'
