/* Model swapping: in each phase of a program, a statistical model takes the L1D's place in the
 * reference core once it has been trained and scored. See docs/swapping.md. */
#pragma once
#include "uarch/core/core.h"
#include "uarch/memory/hit_models.h"

typedef struct SwapSummary {
    uint64_t accesses;                  /* to the L1D, by the right path */
    uint64_t answered[HIT_MODEL_KINDS]; /* those that each kind of model took */
    int phases, phases_given_up;
} SwapSummary;

/* Of the accesses, from 0 to 1. */
double swap_share(const SwapSummary *summary);

typedef struct Swap Swap;

/* `core` was made for `design`, and must outlive the swap. */
Swap *swap_create(Core *core, const Design *design, uint64_t seed, Error *error);
void swap_free(Swap *swap);

/* In place of core_run. How the trace is cut into slices does not change the outcomes. */
bool swap_run(Swap *swap, const Slice *slice, Outcome *outcomes, Error *error);

SwapSummary swap_summary(const Swap *swap);
