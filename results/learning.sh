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

# error_on_q MODEL: its mean CPI error on the test programs, in percent.
error_on_q() {
    score_summary --designs Q -- --model "$1" --mode full | awk '{ print $3 + 0 }'
}

# learn_q OPTION...: fine-tunes on one thread, and prints its JSON.
learn_q() {
    "$TAO" finetune --uarch "$CORPUS/designs/Q.yaml" "$(training_folder Q)" --threads 1 --json \
        --leave-out "$(validation_programs Q)" --keep-core "$@"
}

blas_note() {
    echo "Training used OpenBLAS's ${OPENBLAS_CORETYPE:-default} kernels."
}
