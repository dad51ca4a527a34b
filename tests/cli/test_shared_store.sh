#!/bin/bash
# Fine-tunings that run at once can share the model store, even for one design.
source "$(dirname "$0")/lib.sh"

tao export "$ROOT/tests/data/golden.trace" | tao import - -o in.trace # labels for no named design
for name in one two; do
    { cat "$ROOT/configs/B.yaml" && echo "extra: {variant: $name}"; } >$name.yaml
done

jobs=()
for name in one one two; do
    tao finetune --uarch $name.yaml in.trace --keep-core --instructions 5k --threads 1 >/dev/null &
    jobs+=($!)
done
for job in "${jobs[@]}"; do
    wait "$job" || fail 'a fine-tuning failed'
done

equal "$(find "$XDG_DATA_HOME" -type f | wc -l)" 2
for name in one two; do
    succeeds tao simulate in.trace --uarch $name.yaml --json
    json_holds ".model | startswith(\"$XDG_DATA_HOME\")"
    lacks "$ERR" 'passing over'
    jq -r .model <<<"$OUT"
done >models
equal "$(sort -u models | wc -l)" 2
