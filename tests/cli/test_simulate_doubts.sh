#!/usr/bin/env bash
# What a recording says of itself reaches every output, and its markers choose what is counted.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/cli/qemu.sh
source "$ROOT/tests/cli/qemu.sh"

assemble marked <<'END'
    mov x2, 3000
1:  subs x2, x2, 1
    b.ne 1b
    mov x0, 0
    mov x1, 0
    .inst 0xff400110
    mov x2, 1000
2:  subs x2, x2, 1
    b.ne 2b
    .inst 0xff410110
    mov x0, 3
    mov x8, 93
    svc 0
END
tao trace -o marked.trace -- ./marked 2>/dev/null || true
region='.instructions > 2000 and .instructions < 2005'
status='any(.warnings[]; contains("status 3"))'

for input in marked.trace '-- ./marked'; do
    read -ra words <<<"$input"
    succeeds tao simulate --json --report run.html "${words[@]}"
    json_holds "$region and .marked and .first > 6000 and .exit_status == 3 and $status"
    contains "$(<run.html)" 'Warning: '
    contains "$(<run.html)" 'status 3'
done
succeeds tao simulate marked.trace
contains "$OUT" 'as its markers ask; the program exited with status 3'
contains "$OUT" 'warning: '
succeeds tao simulate marked.trace --count 5k --json
json_holds '.instructions == 5000 and .first == 0 and (.marked | not)'
succeeds tao simulate - --json < <(cat marked.trace)
json_holds '.instructions > 8000 and any(.warnings[]; contains("markers"))'

# The second time, every point comes from the journal and no engine runs.
for _ in 1 2; do
    succeeds tao sweep marked.trace --vary rob_size=32,64 --journal kept --json --report sweep.html
    json_holds "all(.points[]; $region) and $status"
    contains "$(<sweep.html)" 'status 3'
done
succeeds tao compare A B marked.trace --mode reference --json --report compare.html
json_holds "$status"
contains "$(<compare.html)" 'status 3'
