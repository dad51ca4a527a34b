/* One pass over a workload, for every design of a space at once. It keeps a few hundred short
 * samples, each with what is needed to start any design there with warm caches and a warm
 * predictor (after the live-points of Wenisch et al., ISPASS 2006). */
#pragma once
#include "dse/tally.h"
#include "dse/touches.h"
#include "dse/workload.h"
#include "features/features.h"
#include "functrace/trace.h"

/* The lead fills the pipeline and is not counted. */
enum { SAMPLE_LEAD = 768, SAMPLE_COUNTED = 1536, SAMPLE_ROWS = SAMPLE_LEAD + SAMPLE_COUNTED };
enum { MOST_SAMPLES = 256, FEWEST_SAMPLES = 32 };

typedef struct Checkpoint {
    Touches before; /* since the sample before */
    BranchUnit *predictors[PREDICTOR_KINDS];
    Row rows[SAMPLE_ROWS + SLICE_LOOKAHEAD];
    size_t ahead;
    Features features[SAMPLE_ROWS];
    double *counters; /* the tally of the counted rows, per thousand */
} Checkpoint;

typedef struct Checkpoints {
    TraceReader *reader; /* it owns the rows' sites */
    size_t count;
    Checkpoint *list;
    double *counters; /* the tally of the whole workload, per thousand rows */
    size_t bytes;     /* roughly */
} Checkpoints;

/* How many samples a workload should have: 0 if it is too short to gain from them. */
size_t checkpoints_wanted(const Workload *workload);

typedef struct Progress {
    void (*show)(void *context, const char *task, double share);
    void *context;
} Progress;

static inline void progress_report(const Progress *progress, const char *task, double share) {
    if (progress->show)
        progress->show(progress->context, task, share);
}

/* With no samples, it is only a tally. */
Checkpoints *checkpoints_take(const Workload *workload, const Space *space, size_t sample_count,
                              const Progress *progress, Error *error);
void checkpoints_free(Checkpoints *checkpoints);
