#!/usr/bin/env bash
source "$(dirname "$0")/lib.sh"

golden=$ROOT/tests/data/golden.trace

# The labels are the reference core's own cycles, and say who made them.
succeeds tao simulate "$golden" --uarch A --mode reference --json
cycles=$(jq .cycles <<<"$OUT")
succeeds tao label "$golden" --uarch A -o labelled.trace --json
json_holds ".cycles == $cycles and .design == \"A\" and .teacher == \"tao reference core\""
succeeds tao info labelled.trace
contains "$OUT" "tao reference core"
equal "$(tao export labelled.trace | awk -F, 'END { print $6 }')" "$cycles"
equal "$(tao export labelled.trace | cut -d, -f1-4)" "$(tao export "$golden" | cut -d, -f1-4)"

succeeds tao label "$golden" -o short.trace --count 5 --json
json_holds '.instructions == 5 and .design == "C"'

# A design with a TLB gets that label too.
{ cat "$ROOT/configs/A.yaml" && echo "dtlb: {entries: 4, assoc: 4}"; } >tlb.yaml
succeeds tao label "$golden" --uarch tlb.yaml -o tlb.trace
contains "$(tao export tlb.trace | sed -n 1p)" tlb

# On standard output, the trace is all that there is.
tao label "$golden" --uarch A -o - 2>/dev/null >piped.trace
cmp piped.trace labelled.trace

refuses "would replace an input" tao label labelled.trace -o labelled.trace
refuses "would replace an input" tao label labelled.trace --uarch tlb.yaml -o tlb.yaml
refuses missing.trace tao label missing.trace -o out.trace
head -c 200 labelled.trace >cut.trace
refuses cut.trace tao label cut.trace -o out.trace
absent out.trace
misused "--count" tao label "$golden" -o out.trace --count 0
