#!/usr/bin/env bash
# `tao info --keys` and the manual know every key.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

succeeds tao info --keys
contains "$OUT" "CACHE.prefetcher: stride (gem5's StridePrefetcher)"
contains "$OUT" CACHE.stride.degree
succeeds tao info server --keys
grep -qE '^l3.latency +36 ' <<<"$OUT" || fail "no l3.latency in: $OUT"

# Plugins describe their own keys.
echo 'l3.size: 4MiB' >three.yaml
tao info three.yaml --json 2>/dev/null | jq -r '.design | keys[] | select(startswith("tournament.") | not)' >keys
while read -r key; do
    grep -qE "[\`.]${key#*.}\`" "$ROOT"/docs/{designs,core}.md || fail "the manual lacks $key"
done <keys

printf 'l3: {latency: 30}\n' >idle.yaml
succeeds tao info idle.yaml
contains "$ERR" 'l3.latency has no effect'
