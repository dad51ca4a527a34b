# shellcheck shell=bash
# What the scripts in results/ share. Each starts with:
#   source "$(dirname "$0")/lib.sh"
#   use_corpus "$@"
# It then has $TAO, $ROOT, $CORPUS, a temporary folder $WORK and an empty model store.
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
TAO=$(realpath "${TAO:-$ROOT/build/tao}")
WORK=$(mktemp -d)
trap 'rm -rf "$WORK"' EXIT
export XDG_DATA_HOME=$WORK/data

die() {
    echo "$(basename "$0"): $*" >&2
    exit 1
}

use_corpus() {
    [[ -f ${1-}/truth.csv ]] || die "the first argument must be the corpus's folder"
    CORPUS=$(realpath "$1")
}

# truth PROGRAM DESIGN COLUMN: one of gem5's figures.
truth() {
    awk -F, -v program="$1" -v design="$2" -v column="$3" '
        { sub("\r", "") }
        NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i }
        column in at && $at["program"] == program && $at["design"] == design {
            print $at[column]
            found = 1
        }
        END { exit !found }' "$CORPUS/truth.csv" || die "truth.csv has no $3 for $1 on $2"
}

# programs train|test [DESIGN]: one name a line.
programs() {
    awk -F, -v set="$1" -v design="${2:-B}" '
        NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i }
        $at["set"] == set && $at["design"] == design { print $at["program"] }' "$CORPUS/truth.csv"
}

# corpus_trace PROGRAM [DESIGN]: prints the path of its functional or labelled trace. Imports are
# kept under $TAO_TRACES, as func/PROGRAM.trace and DESIGN/PROGRAM.trace.
corpus_trace() {
    local trace=${TAO_TRACES:-${XDG_CACHE_HOME:-$HOME/.cache}/tao/corpus}/${2:-func}/$1.trace
    if [[ ! -s $trace ]]; then
        local partial=$trace.$BASHPID # each command of a pipeline has a BASHPID of its own
        mkdir -p "$(dirname "$trace")"
        "$CORPUS/unpack" "$@" |
            "$TAO" import --format csv - -o "$partial" \
                ${2:+--uarch "$CORPUS/designs/$2.yaml" --teacher "gem5 24.0 O3"} >&2
        mv "$partial" "$trace"
    fi
    echo "$trace"
}

# training_folder DESIGN: prints a folder with the labelled traces of its training programs alone.
training_folder() {
    local program
    mkdir -p "$WORK/training/$1"
    for program in $(programs train "$1"); do
        ln -sfr "$(corpus_trace "$program" "$1")" "$WORK/training/$1/"
    done
    echo "$WORK/training/$1"
}

# validation_programs DESIGN: the training programs that models leave out, for --leave-out. Runs of
# one binary go together.
validation_programs() {
    programs train "$1" | grep -xE 'lua(sort)?|(un)?xz|x264c?|minisat|gawk|[cd]jpeg' | paste -sd,
}

# selected_designs [OPTION...]: the two of R01 to R16 that `tao select` picks.
selected_designs() {
    "$ROOT/scripts/corpus-metrics" "$CORPUS" | "$TAO" select - --json "$@" | jq -r '.designs | join(" ")'
}

# seconds COMMAND...: prints its wall time, and discards its standard output.
seconds() {
    local start=$EPOCHREALTIME
    "$@" >/dev/null
    awk -v start="$start" -v end="$EPOCHREALTIME" 'BEGIN { printf "%.4f\n", end - start }'
}

# cpu_seconds COMMAND...: the same with its user and system time.
cpu_seconds() {
    local TIMEFORMAT='%3U %3S'
    { time "$@" >/dev/null 2>&3; } 3>&2 2>&1 | awk '{ print $1 + $2 }'
}

hardware() {
    local cpu
    cpu=$(lscpu | sed -n 's/^Model name: *//p' | head -1)
    echo "$cpu ($(uname -m)), $(nproc) cores," \
        "$(awk '/^MemTotal/ { printf "%.0f", $2 / 2^20 }' /proc/meminfo) GiB"
}

# write_page TITLE FUNCTION [ARG...]: rewrites results/NAME.md around what the function prints, and
# shows it. If the function fails, the old page stays. MORE_ARGUMENTS names any arguments after CORPUS.
write_page() {
    local name
    name=$(basename "$0")
    {
        printf '# %s\n\n' "$1"
        "${@:2}"
        printf '\nMade by %s with %s on %s.\n' \
            "\`results/$name${CORPUS:+ CORPUS}${MORE_ARGUMENTS:+ $MORE_ARGUMENTS}\`" "$("$TAO" --version)" "$(hardware)"
    } >"$WORK/page.md"
    tee "$ROOT/results/$name.md" <"$WORK/page.md"
}
