/* The place in the memory system where a statistical model can answer for the L1D. Whoever owns
 * this decides between calls of core_run which of the two answers. */
#pragma once
#include "uarch/memory/hit_models.h"

typedef struct L1dSwap {
    HitModel *model; /* NULL while the cache answers */
    Random random;
    uint64_t accesses; /* by the right path */

    /* What the cache did, and with `candidates`, what each kind of model would have. */
    Transitions seen;
    HitModel *candidates;
    HitRecord records[HIT_MODEL_KINDS];

    double owed_to_memory; /* misses, if fewer have gone there than the model expects */
    uint64_t last_line;
    unsigned last_event;
} L1dSwap;
