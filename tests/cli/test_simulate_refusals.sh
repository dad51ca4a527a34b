#!/usr/bin/env bash
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
cp "$ROOT/tests/data/golden.trace" good.trace

# Each failure is one line, with no results and no report.
fails() {
    refuses "$1" tao simulate --mode reference --json --report out.html "${@:2}"
    equal "$OUT" ''
    absent out.html
}

: >empty.trace
head -c 3000 good.trace >cut.trace
cp good.trace corrupt.trace
printf 'garbage' | dd of=corrupt.trace bs=1 seek=1000 conv=notrunc status=none
echo 'fetch_wdith: 2' >typo.yaml
for file in missing.trace empty.trace cut.trace corrupt.trace typo.yaml; do
    fails "$file" "$file"
done
fails fetch_width good.trace --uarch typo.yaml
fails "good.trace: --skip 20,000 passes the trace's end" good.trace --skip 20k
fails "good.trace: --warmup 15,000 passes the trace's end" good.trace --skip 5k --warmup 15k
fails "passes the trace's end" good.trace --skip 1 --warmup 18446744073709551615
fails "--warmup 30,000 passes the trace's end" <(cat good.trace) --warmup 30k
fails 'end' <(cat good.trace) --skip 30k
fails '/dev/fd' <(cat cut.trace) --threads 2

refuses good.trace tao simulate good.trace --model good.trace
refuses 'would replace' tao simulate good.trace --report ./good.trace
cmp good.trace "$ROOT/tests/data/golden.trace"
refuses nowhere/out.html tao simulate good.trace --report nowhere/out.html

misused 'missing TRACE' tao simulate
misused 'not both' tao simulate good.trace -- ./program
misused "'fast' is not a mode" tao simulate good.trace --mode fast
misused '--features' tao simulate good.trace --features none
misused 'uses no model' tao simulate good.trace --mode reference --model B.h5
misused '--swap needs' tao simulate good.trace --swap
for option in --count --interval --threads --tolerance; do
    for value in 0 -1 many; do
        misused "$option" tao simulate good.trace "$option" "$value"
    done
done
