/* One pass over a workload, for every design of a space at once. It keeps short
 * samples, each with what is needed to start any design there with warm caches and a warm
 * predictor (after the live-points of Wenisch et al., ISPASS 2006). */
#pragma once
#include "dse/strata.h"
#include "dse/tally.h"
#include "dse/touches.h"
#include "dse/workload.h"
#include "features/features.h"
#include "functrace/format/trace.h"

enum { SAMPLE_LEAD = 512, SAMPLE_ROWS = SAMPLE_LEAD + WINDOW_ROWS };

typedef struct Checkpoint {
    double weight;
    /* Rows before the window, which fill the pipeline. 0 if nothing lies before it, or a sample. */
    size_t lead;
    Touches before; /* since the sample before */
    BranchUnit *predictors[PREDICTOR_KINDS];
    /* The window starts at SAMPLE_LEAD in these two. */
    Row rows[SAMPLE_ROWS + SLICE_LOOKAHEAD];
    Features features[SAMPLE_ROWS];
    size_t ahead;
    double *counters; /* the window's tally, per thousand rows */
} Checkpoint;

typedef struct Checkpoints {
    TraceReader *reader; /* it owns the rows' sites */
    size_t count;
    Checkpoint *list;
    double *counters; /* the tally of the whole workload, per thousand rows */
    size_t bytes;     /* roughly */
} Checkpoints;

typedef struct Progress {
    void (*show)(void *context, const char *task, double share);
    void *context;
} Progress;

static inline void progress_report(const Progress *progress, const char *task, double share) {
    if (progress->show)
        progress->show(progress->context, task, share);
}

/* With an empty plan, it is only a tally. */
Checkpoints *checkpoints_take(const Workload *workload, const Space *space, const SamplePlan *plan,
                              const Progress *progress, Error *error);
void checkpoints_free(Checkpoints *checkpoints);
