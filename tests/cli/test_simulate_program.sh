#!/usr/bin/env bash
# A program that is simulated as it runs gives what its stored trace does.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/cli/qemu.sh
source "$ROOT/tests/cli/qemu.sh"

assemble loop <<'END'
    mov x1, 20000
1:  subs x1, x1, 1
    b.ne 1b
    mov x8, 93
    svc 0
END
tao trace -o loop.trace -- ./loop 2>/dev/null
simulate=(tao simulate --mode reference --json)
for window in '' '--skip 1k --warmup 2k --count 3k'; do
    read -ra options <<<"$window"
    succeeds "${simulate[@]}" "${options[@]}" loop.trace
    stored=$(jq -c '[.instructions, .intervals[0].first]' <<<"$OUT")
    cycles=$(jq .cycles <<<"$OUT")
    succeeds "${simulate[@]}" "${options[@]}" -- ./loop
    json_holds "[.instructions, .intervals[0].first] == $stored and (.cycles - $cycles | fabs) < 3"
done
refuses missing "${simulate[@]}" -- ./missing
refuses '--warmup' "${simulate[@]}" --warmup 1M -- ./loop
