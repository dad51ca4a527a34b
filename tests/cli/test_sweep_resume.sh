#!/usr/bin/env bash
# A killed sweep resumes, and ends as it would have.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

sweep=(tao sweep "$ROOT/tests/data/golden.trace" --mode reference --count 8k --threads 1 --csv -
    --vary "rob_size=$(seq -s, 16 4 128)" --vary 'fetch_width=1,2,3,4' --vary 'l2.size=64K,128K')
journals() { cat "$XDG_DATA_HOME"/tao/*.journal 2>/dev/null || true; }

whole=$("${sweep[@]}")
equal "$(journals)" ''

# Its output is a pipe that nobody reads, so it cannot finish before it is killed.
mkfifo stuck
"${sweep[@]}" --report stuck >/dev/null &
until (($(journals | wc -l) > 5)); do sleep 0.02; done
kill -KILL $!
wait $! 2>/dev/null || true
succeeds "${sweep[@]}"
contains "$ERR" 'resumed:'
equal "$OUT" "$whole"
equal "$(journals)" ''

# A journal that was asked for stays, and only what it lacks is simulated.
succeeds "${sweep[@]}" --journal kept
head -n 101 kept >part
succeeds "${sweep[@]}" --journal part
contains "$ERR" 'resumed: 100 results'
equal "$OUT" "$whole"
cmp kept part
refuses 'another sweep' "${sweep[@]}" --journal kept --skip 1

# With nowhere to keep one, the sweep still runs.
touch file
XDG_DATA_HOME=$PWD/file succeeds tao sweep "$ROOT/tests/data/golden.trace" --mode reference
contains "$ERR" 'could not have been resumed'
