/* The Alpha 21264's scheme: global history chooses between a local and a global predictor. */
#include "uarch/branch/branch_steps.h"

enum { LOCAL_ENTRIES = 2048, GLOBAL_ENTRIES = 1 << HISTORY_BITS };
enum { VOTE_LOCAL = 1, VOTE_GLOBAL = 2 };

typedef struct Tournament {
    uint16_t local_histories[LOCAL_ENTRIES];
    uint8_t local[LOCAL_ENTRIES], global[GLOBAL_ENTRIES], prefer_global[GLOBAL_ENTRIES];
} Tournament;

static uint16_t *history_of(Tournament *tournament, const Branch *branch) {
    return &tournament->local_histories[branch->pc / 4 % LOCAL_ENTRIES];
}

static inline Direction predict(void *state, Branch *branch) {
    Tournament *tournament = state;
    branch->local_history = *history_of(tournament, branch);
    uint8_t local = tournament->local[branch->local_history];
    uint8_t global = tournament->global[branch->history];
    uint8_t chooser = tournament->prefer_global[branch->history];
    branch->votes = (local >> 1) * VOTE_LOCAL + (global >> 1) * VOTE_GLOBAL;
    uint8_t chosen = chooser >> 1 ? global : local;
    return chosen_direction(chosen, chosen ^ local ^ global, chooser);
}

static inline void follow(void *state, const Branch *branch) {
    *history_of(state, branch) = (branch->local_history << 1 | branch->taken) % LOCAL_ENTRIES;
}

static void forget(void *state, const Branch *branch) {
    *history_of(state, branch) = branch->local_history;
}

static inline void learn(void *state, const Branch *branch) {
    Tournament *tournament = state;
    counter_learn(&tournament->global[branch->history], branch->taken);
    if (!is_conditional(branch))
        return;
    counter_learn(&tournament->local[branch->local_history], branch->taken);
    bool local = branch->votes & VOTE_LOCAL;
    bool global = branch->votes & VOTE_GLOBAL;
    counter_learn_if(local != global, &tournament->prefer_global[branch->history],
                     global == branch->taken);
}

static BranchPrediction run(BranchUnit *unit, const Site *site, uint64_t next_pc, uint64_t now) {
    return branch_run_with(&predictor_tournament, unit, site, next_pc, now);
}

static const WarmBranch *warm(BranchUnit *unit, const WarmBranch *branch, const WarmBranch *end) {
    return branch_warm_with(&predictor_tournament, unit, branch, end);
}

const Predictor predictor_tournament = {
    .state_bytes = sizeof(Tournament),
    .predict = predict,
    .learn = learn,
    .follow = follow,
    .forget = forget,
    .run = run,
    .warm = warm,
};
