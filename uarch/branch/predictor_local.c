/* One two-bit counter per branch address: gem5's LocalBP. */
#include "uarch/branch/branch_steps.h"

enum { COUNTERS = 1024 };

static uint8_t *counter_of(void *state, const Branch *branch) {
    return (uint8_t *)state + branch->pc / 4 % COUNTERS;
}

static inline Direction predict(void *state, Branch *branch) {
    return counter_direction(*counter_of(state, branch));
}

static inline void learn(void *state, const Branch *branch) {
    counter_learn(counter_of(state, branch), branch->taken);
}

static BranchPrediction run(BranchUnit *unit, const Site *site, uint64_t next_pc, uint64_t now) {
    return branch_run_with(&predictor_local, unit, site, next_pc, now);
}

static const WarmBranch *warm(BranchUnit *unit, const WarmBranch *branch, const WarmBranch *end) {
    return branch_warm_with(&predictor_local, unit, branch, end);
}

const Predictor predictor_local = {
    .state_bytes = COUNTERS,
    .predict = predict,
    .learn = learn,
    .run = run,
    .warm = warm,
};
