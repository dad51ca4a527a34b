/* Sampling for many designs at once. A few control designs run on the whole trace, and take the
 * place of a single run's counters: the planner chooses slices by them, and the estimator predicts
 * any other design's slices from them. */
#pragma once
#include "simulate/shared/checkpoints.h"

typedef struct Controls Controls;

/* All must outlive the controls. With a model, the space may be on the cycle-level core: then each
 * design warms its own caches, prefetchers and predictor. Otherwise checkpoints must suit it. */
typedef struct ControlOptions {
    const TraceRegion *region;
    const Space *space;
    const Model *model; /* may be NULL */
    int threads;
    const Progress *progress;
} ControlOptions;

/* Runs the control designs, and chooses the slices. */
Controls *controls_create(const ControlOptions *options, Error *error);
void controls_free(Controls *controls);

/* Takes the checkpoints, and runs the controls on the slices, unless that is done. */
bool controls_prepare(Controls *controls, Error *error);

/* NULL if there are none. Resting frees them, until the next controls_prepare. */
const Checkpoints *controls_checkpoints(const Controls *controls);
void controls_rest(Controls *controls);

/* The whole region on one design of the space, once prepared. Any thread may call it. */
bool controls_estimate(const Controls *controls, uint64_t design, Statistics *total, Error *error);
