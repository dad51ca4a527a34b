#!/usr/bin/env bash
# tao info tells traces, designs and models apart, and counts what is in them.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

golden=$ROOT/tests/data/golden.trace
tao export "$golden" >rows.csv
succeeds tao info "$golden" --json
json_holds '.kind == "trace" and .instructions == 20000 and ([.mix[]] | add) == 20000'
json_holds '.name == "B" and .design.rob_size == 96 and .symbols == 3 and (.labels | length) == 5'
json_holds ".cycles == $(tail -1 rows.csv | cut -d, -f6) and .bytes == $(stat -c %s "$golden")"
json_holds "(.l1d_mpki * 20 | round) == $(awk -F, 'NR > 1 && $8 >= 2' rows.csv | wc -l)"
json_holds ".static_instructions == $(tail -n +2 rows.csv | cut -d, -f1 | sort -u | wc -l)"
equal "$(tao info - --json <"$golden")" "$OUT"

tao import rows.csv -o named.trace --uarch A --teacher $'my \e[31mgem5'
succeeds tao info named.trace
contains "$OUT" 'my ?[31mgem5'
contains "$OUT" 'design        A'

printf '%s\n' pc,insn,addr,size 0,0xffffffff,,0 4,0x14000000,,0 0,0xffffffff,,0 | tao import - -o odd.trace
succeeds tao info odd.trace --json
json_holds '.unknown_encodings == 2 and .design == null and .labels == [] and (has("cycles") | not)'
succeeds tao info odd.trace
contains "$OUT" '0xffffffff at 0x0'

succeeds tao info B --json
json_holds '.kind == "design" and .design["l1d.size"] == 32768'
equal "$(tao info <(cat "$ROOT/configs/B.yaml") --json)" "$OUT"

: >empty.trace
refuses 'empty.trace: the file is empty' tao info empty.trace
succeeds tao info rows.csv --json
json_holds '.kind == "trace" and .isa == "aarch64"'
refuses 'missing.trace: cannot open' tao info missing.trace
echo nonsense >broken.h5
refuses broken.h5 tao info broken.h5

succeeds tao info "$ROOT/models/B-paper.h5" --json
json_holds '.kind == "model" and .weights > 0 and .design.rob_size == 96 and .teacher != ""'
