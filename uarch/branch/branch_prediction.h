/* Where the timestamp core's branch unit sent fetch. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef struct BranchUnit BranchUnit;

typedef struct BranchPrediction {
    uint64_t next_pc;   /* where fetch went, after any redirect by decode */
    bool taken;         /* fetch predicted it taken, which ends the fetch group */
    bool redirected;    /* a direct branch with no target in the BTB: decode restarts fetch */
    bool mispredicted;  /* next_pc is wrong, which is found when the branch executes */
    uint8_t confidence; /* 255: sure of this guess; 0: one update from guessing otherwise */
} BranchPrediction;

/* What gem5 counts as a misprediction, and what the `mispredict` label means. */
static inline bool branch_was_wrong(BranchPrediction prediction) {
    return prediction.mispredicted || prediction.redirected;
}
