#!/bin/bash
source "$(dirname "$0")/lib.sh"

golden=$ROOT/tests/data/golden.trace
quick=(--instructions 12k --threads 2)

# It learns, names its teacher, and the design then finds it.
succeeds tao finetune --uarch B "$golden" --keep-core --from nothing "${quick[@]}" --json
json_holds '.after.loss < .before.loss and .teacher == "a synthetic rule" and .left_out_labels > 0'
model=$(jq -r .model <<<"$OUT")
contains "$model" "$XDG_DATA_HOME/tao/"
absent "$model.checkpoint"
succeeds tao simulate "$golden" --uarch B --json
json_holds ".model == \"$model\""

# A teacher that differs from the design file in a way that the core can express.
{ cat "$ROOT/configs/B.yaml" && echo "core: {int_divide_latency: 60}"; } >truth.yaml
{ cat "$ROOT/configs/B.yaml" && echo "extra: {divider: slow}"; } >slow.yaml
succeeds tao label "$golden" --uarch truth.yaml -o truth.trace
tao export truth.trace | tao import - -o slow.trace 2>/dev/null
succeeds tao finetune --uarch slow.yaml slow.trace -o slow.h5 --labels 4k --stand-ins fifo "${quick[@]}" --json
json_holds '.stand_ins == null and .event_heads == null'
contains "$ERR" 'no design is recorded in slow.trace'
contains "$ERR" 'the labels fit core.int_divide_latency = 60 better than 20'
succeeds tao evaluate slow.trace --uarch slow.yaml --model slow.h5 --json
json_holds '.mean_error_percent < 3'

succeeds tao finetune --uarch C.yaml -o core.h5 --labels 16k "${quick[@]}"
contains "$ERR" 'the teacher is the reference core'
contains "$OUT" 'Teacher: tao reference core'

refuses 'for another design, with fetch_width = 3, not 2' tao finetune --uarch A "$golden" -o no.h5
refuses 'differs' tao finetune --uarch slow.yaml "$golden" -o no.h5
refuses 'give labelled traces' tao finetune --uarch slow.yaml -o no.h5
refuses 'no timing labels' tao finetune --uarch B "$ROOT/examples/bfs.trace" -o no.h5
refuses "no trace is named 'lua'" tao finetune --uarch B "$golden" --leave-out lua -o no.h5
refuses 'no trace is left' tao finetune --uarch B "$golden" --leave-out golden -o no.h5
refuses 'not those of --features' tao finetune --uarch B "$golden" --from core.h5 --features paper -o no.h5
refuses 'cannot write' tao finetune --uarch B "$golden" -o missing/no.h5
tao export "$golden" | sed -n 1,100p | tao import - --uarch B -o short.trace 2>/dev/null
refuses 'too short' tao finetune --uarch B short.trace -o no.h5
refuses 'would replace an input' tao finetune --uarch B short.trace -o short.trace
misused 'not a group' tao finetune --uarch B --features papers
misused 'layers' tao finetune --uarch B --shape 9,1,32
absent no.h5

# A signal leaves a checkpoint that is a model, and the same command resumes from it.
endless=(tao finetune --uarch B "$golden" --keep-core --instructions 1e12 --patience 0 -o long.h5)
for run in first second; do
    "${endless[@]}" --snapshots $run 2>$run.err &
    while ! compgen -G "$run/*.h5" >/dev/null && kill -0 $!; do sleep 0.05; done
    kill -TERM $!
    ! wait $! || fail 'an interrupted run exited with 0'
    contains "$(<$run.err)" 'the same command resumes'
done
contains "$(<second.err)" 'resuming from long.h5.checkpoint'
absent long.h5
succeeds tao simulate "$golden" --uarch B --model long.h5.checkpoint
