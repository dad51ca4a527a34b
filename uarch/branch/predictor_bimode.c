/* Bi-mode (Lee, Chen and Mudge, 1997): a branch's bias picks one of two global-history tables. */
#include "uarch/branch/branch_steps.h"

enum { ENTRIES = 1 << HISTORY_BITS };
enum { VOTE_BIAS = 1, VOTE_TAKEN = 2 };

typedef struct Bimode {
    uint8_t bias[ENTRIES];
    uint8_t tables[2][ENTRIES];
} Bimode;

static size_t history_index(const Branch *branch) {
    return (branch->pc / 4 ^ branch->history) % ENTRIES;
}

static inline Direction predict(void *state, Branch *branch) {
    const Bimode *bimode = state;
    uint8_t chooser = bimode->bias[branch->pc / 4 % ENTRIES];
    size_t index = history_index(branch);
    bool bias = chooser >> 1;
    uint8_t counter = bimode->tables[bias][index];
    branch->votes = bias * VOTE_BIAS + (counter >> 1) * VOTE_TAKEN;
    return chosen_direction(counter, bimode->tables[!bias][index], chooser);
}

static inline void learn(void *state, const Branch *branch) {
    Bimode *bimode = state;
    unsigned votes = is_conditional(branch) ? branch->votes : VOTE_BIAS | VOTE_TAKEN;
    bool bias = votes & VOTE_BIAS;
    bool predicted = votes & VOTE_TAKEN;
    counter_learn(&bimode->tables[bias][history_index(branch)], branch->taken);
    /* A table that rightly overruled the bias keeps the branch. */
    counter_learn_if((predicted != branch->taken) | (predicted == bias),
                     &bimode->bias[branch->pc / 4 % ENTRIES], branch->taken);
}

static BranchPrediction run(BranchUnit *unit, const Site *site, uint64_t next_pc, uint64_t now) {
    return branch_run_with(&predictor_bimode, unit, site, next_pc, now);
}

static const WarmBranch *warm(BranchUnit *unit, const WarmBranch *branch, const WarmBranch *end) {
    return branch_warm_with(&predictor_bimode, unit, branch, end);
}

const Predictor predictor_bimode = {
    .state_bytes = sizeof(Bimode),
    .predict = predict,
    .learn = learn,
    .run = run,
    .warm = warm,
};
