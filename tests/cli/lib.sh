# shellcheck shell=bash
# A test of the command line starts with:  source "$(dirname "$0")/lib.sh"
# It then runs in an empty folder with an empty model store, and stops at the first failure.
# `tao` is on its PATH, and $ROOT is the repository.
set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
TAO=$(realpath "${TAO:-$ROOT/build/tao}")
SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT
mkdir "$SCRATCH/bin" "$SCRATCH/work"
ln -s "$TAO" "$SCRATCH/bin/tao"
export PATH=$SCRATCH/bin:$PATH XDG_DATA_HOME=$SCRATCH/data XDG_CACHE_HOME=$SCRATCH/cache
cd "$SCRATCH/work"

fail() {
    echo "${BASH_SOURCE[-1]}:${BASH_LINENO[-2]}: $*" >&2
    exit 1
}

# skip REASON: ctest lists the test as skipped.
skip() {
    echo "skipped: $*"
    exit 77
}

# exits STATUS COMMAND...: leaves standard output in $OUT and standard error in $ERR.
exits() {
    local expected=$1 status=0
    shift
    OUT=$("$@" 2>"$SCRATCH/stderr") || status=$?
    ERR=$(<"$SCRATCH/stderr")
    ((status == expected)) || fail "'$*' exited with $status, not $expected: $ERR"
}

succeeds() { exits 0 "$@"; }

# refuses TEXT COMMAND...: exit 1, with one line on standard error that contains TEXT.
refuses() { one_line 1 "$@"; }

# misused TEXT COMMAND...: the same with exit 2.
misused() { one_line 2 "$@"; }

one_line() {
    exits "$1" "${@:3}"
    contains "$ERR" "$2"
    [[ $ERR != *$'\n'* ]] || fail "more than one line: $ERR"
}

contains() { [[ $1 == *"$2"* ]] || fail "'$2' is not in: $1"; }
lacks() { [[ $1 != *"$2"* ]] || fail "'$2' is in: $1"; }
equal() { [[ $1 == "$2" ]] || fail "'$1' is not '$2'"; }
absent() { [[ ! -e $1 ]] || fail "$1 exists"; }

# json_holds FILTER: the jq filter is true of $OUT.
json_holds() { jq -e "$1" <<<"$OUT" >/dev/null || fail "'$1' is not true of: ${OUT:0:2000}"; }

# Sanitizers reserve terabytes of address space, so `ulimit -v` cannot be used with them.
sanitized() { grep -qE '__[at]san_init' "$TAO"; }
