# shellcheck shell=bash
# What the scripts that train and score models share. Source it after lib.sh.

# Finished runs are kept in $TAO_RUNS, if it is set, and are not made again.
RUNS=${TAO_RUNS:-$WORK/runs}
mkdir -p "$RUNS"

# once NAME COMMAND...: prints what the command prints, from $RUNS/NAME if it has run before.
once() {
    if [[ ! -s $RUNS/$1 ]]; then
        "${@:2}" >"$RUNS/$1.$BASHPID"
        mv "$RUNS/$1.$BASHPID" "$RUNS/$1"
    fi
    cat "$RUNS/$1"
}

# score_summary OPTION...: the last line of the corpus's score.
score_summary() {
    "$CORPUS/score" --tao "$TAO" "$@" | tail -1
}

# learn_q OPTION...: fine-tunes for design Q on one thread. Prints the CPI error and the loss on the
# programs left out, and the CPU seconds of training.
learn_q() {
    [[ -d $WORK/training/Q ]] || training_folder Q >/dev/null
    "$TAO" finetune --uarch "$CORPUS/designs/Q.yaml" "$WORK/training/Q" --threads 1 --json \
        --leave-out "$(validation_programs Q)" --patience 0 -o "$WORK/Q.h5" "$@" |
        jq -r '"\(.after.cpi_error_percent) \(.after.loss) \(.training_cpu_seconds)"'
}

# spread COLUMN FORMAT: the mean and standard deviation of a column of standard input.
spread() {
    awk -v column="$1" -v format="$2" '{ sum += $column; squares += $column ^ 2 }
        END { printf format " ± " format, sum / NR, sqrt((squares - sum ^ 2 / NR) / (NR - 1) + 1e-12) }'
}

blas_note() {
    echo "Training used OpenBLAS's ${OPENBLAS_CORETYPE:-default} kernels."
}
