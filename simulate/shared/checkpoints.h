/* One pass over a trace, for every design of a space at once. It keeps the chosen slices, each with
 * what is needed to start any design there with warm caches and a warm predictor (after the
 * live-points of Wenisch et al., ISPASS 2006). */
#pragma once
#include "simulate/engine.h"
#include "simulate/shared/miss_counts.h"
#include "simulate/shared/touches.h"
#include "simulate/stages/cores.h"
#include "simulate/stages/heads.h"

typedef struct Progress {
    bool (*show)(void *context, const char *task, double share, Error *error); /* false stops */
    void *context;
} Progress;

static inline bool progress_report(const Progress *progress, const char *task, double share,
                                   Error *error) {
    return !progress->show || progress->show(progress->context, task, share, error);
}

enum { CHECKPOINT_ROWS = RUN_UP + SLICE_ROWS };

typedef struct Checkpoint {
    /* Rows before the slice, which fill the pipeline. 0 if nothing lies before it, or a slice. */
    size_t run_up;
    KeptTouches before; /* since the checkpoint before */
    BranchUnit *predictors[PREDICTOR_KINDS];
    /* The slice starts at RUN_UP in these two. */
    Row rows[CHECKPOINT_ROWS + SLICE_LOOKAHEAD];
    Features features[CHECKPOINT_ROWS];
    size_t ahead;
    double *misses; /* the slice's MissCounts */
} Checkpoint;

typedef struct Checkpoints {
    TraceReader *reader; /* it owns the rows' sites */
    size_t count;
    Checkpoint *list;
    double *misses; /* the MissCounts of all counted rows */
    size_t bytes;   /* roughly */
} Checkpoints;

/* Whether every design of the space can start from a checkpoint. What a prefetcher brings depends
 * on timing, and the cycle-level core has state that they do not hold. */
bool checkpoints_suit(const Space *space, const Model *model);

/* At the slices that start at `firsts`, which ascend. With none, it only counts misses. */
Checkpoints *checkpoints_take(const TraceRegion *region, const Space *space, const uint64_t *firsts,
                              size_t count, const Progress *progress, Error *error);
void checkpoints_free(Checkpoints *checkpoints);

/* Simulates each slice on one design, and on the network unless `model` is NULL. */
bool checkpoints_simulate(const Checkpoints *checkpoints, const Design *design, const Model *model,
                          Statistics *answers, Error *error);
