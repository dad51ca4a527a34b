/* From a design's samples to its figures for the whole workload: a regression estimator. */
#pragma once
#include "dse/replay.h"

/* A design that was simulated on the whole workload as well as on the samples. */
typedef struct Control {
    Replay replay;
    Metrics whole;
} Control;

/* The mean of the samples, corrected by how far they are from the whole in what is known of both:
 * the controls' figures, and how this design's tally differs from theirs. */
bool extrapolate(const Checkpoints *checkpoints, const Space *space, const Replay *replay,
                 const Control controls[CONTROLS], Metrics *whole, Error *error);
