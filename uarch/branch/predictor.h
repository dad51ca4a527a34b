/* A direction predictor is a file predictor_NAME.c that defines `const Plugin
 * predictor_NAME_plugin`, whose functions are a Predictor. Its state is plain data with no pointers
 * into itself, and begins as zeros. */
#pragma once
#include "base/util.h"
#include "functrace/record.h"
#include "uarch/branch/shared/counters.h"
#include "uarch/design/plugin.h"

enum { MAX_PREDICTOR_ENTRIES = 1 << 24 };

typedef struct BranchUnitSteps BranchUnitSteps;

typedef struct Predictor {
    /* What is kept for each of the setup's slots comes last, so that a copy may leave it out. */
    size_t (*state_bytes)(const PredictorSetup *setup);
    void (*start)(const PredictorSetup *setup, void *state); /* optional */
    /* Conditional branches, at fetch. */
    Direction (*predict)(const PredictorSetup *setup, void *state, Branch *branch);
    /* Every branch, at commit. */
    void (*learn)(const PredictorSetup *setup, void *state, const Branch *branch);

    /* Optional, for a history of the predictor's own. `follow` gets every branch as predicted, and
     * again if it is corrected. `forget` undoes that, the youngest branch first. */
    void (*follow)(const PredictorSetup *setup, void *state, const Branch *branch);
    void (*forget)(const PredictorSetup *setup, void *state, const Branch *branch);
    /* Optional. Stands in for `predict` on a branch that a decoupled front end passed over. */
    void (*pass_over)(const PredictorSetup *setup, void *state, const Branch *branch);
    /* Optional, for a predictor that is dear. In warming it stands in for all of the above, on
     * branches that have nothing to teach. None is in flight, and the history does not lag. */
    void (*follow_routine)(const PredictorSetup *setup, void *state, const Branch *branches,
                           size_t count);
    /* Optional. Whether that history moves only at commit. */
    bool (*lags)(const PredictorSetup *setup);

    const BranchUnitSteps *steps; /* only for the predictors of the timestamp core */
} Predictor;

static inline uint8_t branch_kind_of(const Site *site) {
    static const uint8_t kinds[CLASS_COUNT] = {
        [CLASS_BRANCH_CONDITIONAL] = BRANCH_DIRECT | BRANCH_CONDITIONAL,
        [CLASS_JUMP] = BRANCH_DIRECT,
        [CLASS_CALL] = BRANCH_DIRECT | BRANCH_CALL,
        [CLASS_CALL_INDIRECT] = BRANCH_CALL,
        [CLASS_RETURN] = BRANCH_RETURN,
    };
    return kinds[site->decoded.insn_class];
}
