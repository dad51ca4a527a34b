#!/bin/bash
source "$(dirname "$0")/lib.sh"

for design in A C; do
    mkdir $design
    succeeds tao label "$ROOT/tests/data/golden.trace" --uarch $design -o $design/one.trace
done
pair=(--uarch A --data A --uarch C --data C --instructions 12k)

succeeds tao pretrain "${pair[@]}" --features paper -o embedding.h5 --json
json_holds '.teacher == "tao reference core"'
succeeds tao pretrain "${pair[@]}" --features paper --balance average -o averaged.h5
! cmp -s embedding.h5 averaged.h5 || fail '--balance changed nothing'

succeeds tao pretrain "${pair[@]:0:8}" --instructions 150k --features paper --no-adapter -o plain.h5 --json
json_holds '.after.loss < .before.loss / 2 and .after.cpi_error_percent < .before.cpi_error_percent / 3'
succeeds tao finetune --uarch A A --from plain.h5 --instructions 1 -o plain.h5
succeeds tao info plain.h5 --json
json_holds '.adapter == false and .layer_norm and .format_version == 2'

succeeds tao pretrain "${pair[@]}" --any-design --from embedding.h5 -o any.h5
sed 's/^rob_size.*/rob_size: 64/' "$ROOT/configs/C.yaml" >between.yaml
succeeds tao simulate A/one.trace --uarch between.yaml --model any.h5
lacks "$ERR" 'outside'
succeeds tao simulate A/one.trace --uarch B --model any.h5
contains "$ERR" 'trained on: branch_predictor = bimode'

mkdir empty
refuses 'no .trace file' tao pretrain --uarch A --data A --uarch C --data empty -o no.h5
refuses 'another design' tao pretrain --uarch A --data C --uarch C --data A -o no.h5
misused 'two or more' tao pretrain --uarch A --data A -o no.h5
misused 'gradnorm' tao pretrain "${pair[@]}" --balance mean -o no.h5
refuses 'told nothing of a design' tao pretrain "${pair[@]}" --features agnostic --any-design -o no.h5
misused 'up to 0.1' tao pretrain "${pair[@]}" --rate 2 -o no.h5
misused 'steps of 16' tao pretrain "${pair[@]}" --shape 1,2,32,40 -o no.h5
misused 'three numbers or four' tao pretrain "${pair[@]}" --shape 1,2,32,32,32 -o no.h5
refuses 'another shape' tao pretrain "${pair[@]}" --from embedding.h5 --layer-norm off -o no.h5
absent no.h5
