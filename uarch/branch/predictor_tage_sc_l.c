/* TAGE-SC-L. In gem5 24.0 its histories move at commit, not at fetch, so a prediction does not see
 * the branches still in flight. That costs it much accuracy, and is copied here. */
#include "base/util.h"
#include "uarch/branch/branch_steps.h"
#include "uarch/branch/tage/tage.h"

#include <stdlib.h>

typedef struct Lookup {
    TageLookup tage;
    LoopLookup loop;
    CorrectorLookup corrector;
} Lookup;

typedef struct TageScL {
    Tage tage;
    Loops loops;
    Corrector corrector;
    Random random;
    Lookup lookups[MAX_BRANCHES_IN_FLIGHT + 1];
} TageScL;

static void start(void *state) {
    TageScL *self = state;
    tage_start(&self->tage);
    corrector_start(&self->corrector);
    self->loops.trust = -1;
}

static Direction predict(void *state, Branch *branch) {
    TageScL *self = state;
    Lookup *lookup = &self->lookups[branch->slot];
    tage_predict(&self->tage, branch->pc, &lookup->tage);
    lookup->loop = loops_predict(&self->loops, branch->pc);
    bool use_loop = lookup->loop.valid && self->loops.trust >= 0;
    lookup->corrector = corrector_predict(&self->corrector, branch->pc, &lookup->tage,
                                          use_loop ? lookup->loop.taken : lookup->tage.taken);
    int margin = abs(lookup->corrector.sum) + 16 * (lookup->tage.strength - 1);
    bool overruled = lookup->corrector.taken != lookup->corrector.proposed;
    return (Direction){lookup->corrector.taken, (uint8_t)(MIN(margin, 255) >> overruled)};
}

static void learn(void *state, const Branch *branch) {
    TageScL *self = state;
    if (is_conditional(branch)) {
        const Lookup *lookup = &self->lookups[branch->slot];
        bool predicted = lookup->corrector.taken;
        corrector_learn(&self->corrector, branch, &lookup->tage, lookup->corrector);
        loops_learn(&self->loops, branch, lookup->loop, lookup->tage.taken, predicted,
                    &self->random);
        tage_learn(&self->tage, branch, &lookup->tage, predicted, &self->random);
    }
    tage_extend_history(&self->tage, branch);
}

static BranchPrediction run(BranchUnit *unit, const Site *site, uint64_t next_pc, uint64_t now) {
    return branch_run_with(&predictor_tage_sc_l, unit, site, next_pc, now);
}

const Predictor predictor_tage_sc_l = {
    .state_bytes = sizeof(TageScL),
    .start = start,
    .predict = predict,
    .learn = learn,
    .run = run,
    .warm = branch_warm_with_lag,
};
