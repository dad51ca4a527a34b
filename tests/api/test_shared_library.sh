#!/bin/bash
# libtao exports what its header declares and nothing else, and finds its models.
source "$(dirname "$0")/../cli/lib.sh"
build=$(dirname "$TAO")

equal "$(nm -D --defined-only "$build/libtao.so" | awk '{ print $3 }' | sort)" \
    "$(grep -oP '^TAO_API .*\b\Ktao_\w+(?=\()' "$ROOT/include/tao.h" | sort)"
contains "$(readelf -d "$build/libtao.so")" 'soname: [libtao.so.0]'

# A ring that fits the L1 is far quicker to follow than one that fits no cache.
succeeds "$build/example_emulator" B
awk 'NR == 1 { near = $3 } END { exit !(near > 0 && $3 > 5 * near) }' <<<"$OUT" || fail "$OUT"
refuses 'no-such.yaml' "$build/example_emulator" no-such.yaml
