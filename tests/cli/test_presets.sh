#!/usr/bin/env bash
# Each preset is the system that gem5 25.1 built, and an exported config.ini gives the same cycles.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

cycles() { tao simulate "$ROOT/tests/data/golden.trace" --count 3k --mode reference --json --uarch "$1" | jq .cycles; }

for preset in gem5-se gem5-stdlib cortex-a15 neoverse-v2 server; do
    config=$ROOT/tests/data/gem5/$preset.ini.xz
    succeeds tao info "$config" --json
    equal "$ERR" ''
    json_holds ".unmodelled == [] and .design == $(tao info $preset --json | jq .design)"
    tao export "$config" >exported.yaml
    expected=$(cycles "$config")
    ((expected > 0))
    equal "$(cycles exported.yaml)" "$expected"
done
