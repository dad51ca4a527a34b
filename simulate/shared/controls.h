/* Sampling for many designs at once. A few control designs run on the whole trace, and take the
 * place of a single run's counters: the planner chooses slices by them, and the estimator predicts
 * any other design's slices from them. */
#pragma once
#include "simulate/shared/checkpoints.h"

typedef struct Controls Controls;

/* All must outlive the controls. The space is one that checkpoints suit. */
typedef struct ControlOptions {
    const TraceRegion *region;
    const Space *space;
    const Model *model; /* may be NULL */
    int threads;
    const Progress *progress;
} ControlOptions;

/* Runs the control designs, and chooses the slices. */
Controls *controls_create(const ControlOptions *options, const Notes *notes, Error *error);
void controls_free(Controls *controls);

/* Of the chosen slices. The caller frees them, and may take them again later. */
Checkpoints *controls_take_checkpoints(Controls *controls, Error *error);

/* The whole region on one design of the space. Any thread may call it. */
bool controls_estimate(const Controls *controls, const Checkpoints *checkpoints, uint64_t design,
                       Statistics *total, Error *error);
