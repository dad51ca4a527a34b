#!/bin/bash
source "$(dirname "$0")/lib.sh"

# The teacher has a prefetcher that the design only names.
{ cat "$ROOT/configs/B.yaml" && echo "l3: {size: 2MiB}"; } >plain.yaml
{ cat plain.yaml && echo "l2.prefetcher: tagged"; } >truth.yaml
{ cat plain.yaml && echo "extra: {prefetcher: mine}"; } >mine.yaml
for kernel in triad stencil; do
    tao label "$ROOT/examples/kernels/$kernel.trace" --count 12k --uarch truth.yaml -o - 2>/dev/null |
        tao export - | tao import - -o $kernel.trace 2>/dev/null
done
learn=(tao finetune --uarch mine.yaml triad.trace --instructions 1k --threads 1 --json)
unseen=(tao simulate "$ROOT/examples/kernels/stencil.trace" --count 12k --json)

# misses DESIGN [OPTION...]
misses() {
    "${unseen[@]}" --uarch "$@" 2>/dev/null | jq .l2_mpki
}
truth=$(misses truth.yaml --mode reference)
untaught=$(misses mine.yaml --mode reference)

# With no stand-in allowed, a head learns which lines arrive.
succeeds "${learn[@]}" --stand-ins none -o heads.h5
json_holds '.event_heads.data != null and .stand_ins == {}'
json_holds '.core_stages | .events.l2_mpki_error_percent < .named.l2_mpki_error_percent / 4'
succeeds tao evaluate triad.trace --uarch mine.yaml --model heads.h5 --json
json_holds '.mean_error_percent < 20'

# The search finds the part, and the store gives it to the design and to its neighbours.
succeeds "${learn[@]}" --stand-ins tagged,fifo --no-events
json_holds '.stand_ins == {"l2.prefetcher": "tagged"} and .core_stages.stand_ins.cpi_error_percent == 0'
json_holds '.after.cpi_error_percent < .before.cpi_error_percent / 3'
model=$(jq -r .model <<<"$OUT")
succeeds tao info "$model" --json
json_holds '.stand_ins["l2.prefetcher"] == "tagged"'
sed 's/^rob_size:.*/rob_size: 128/' mine.yaml >neighbour.yaml
for design in mine neighbour; do
    succeeds "${unseen[@]}" --uarch $design.yaml
    json_holds ".model == \"$model\" and (.l2_mpki - $truth | fabs) < $untaught / 5"
done
contains "$ERR" 'not for rob_size = 128'

misused 'no predictor, prefetcher or policy' "${learn[@]}" --stand-ins no-such

# Stored models keep what they learnt.
stored=$ROOT/tests/data/learnt-parts
while read -r file cycles l2_mpki; do
    succeeds "${unseen[@]}" --uarch "$stored/mine.yaml" --model "$stored/$file"
    json_holds "(.cycles / $cycles - 1 | fabs) < 0.02 and (.l2_mpki - $l2_mpki | fabs) < 0.5"
done <<END
heads-2.h5 13047 33.0833333333
stand-ins-2.h5 13766 16.8333333333
END
