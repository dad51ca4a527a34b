/* Sampling for many designs at once. Each design gets only a sketch (see engine.h), on the same
 * slices as every other. A few control designs get a whole run as well, which shows how far a
 * sketch is off, and the others are corrected by as much. */
#pragma once
#include "simulate/engine.h"
#include "uarch/design/space.h"

typedef struct Progress {
    bool (*show)(void *context, const char *task, double share, Error *error); /* false stops */
    void *context;
} Progress;

static inline bool progress_report(const Progress *progress, const char *task, double share,
                                   Error *error) {
    return !progress->show || progress->show(progress->context, task, share, error);
}

typedef struct Controls Controls;

/* All must outlive the controls. */
typedef struct ControlOptions {
    const TraceRegion *region;
    const Space *space;
    const Model *model;
    int threads;
    const Progress *progress;
} ControlOptions;

/* Runs the control designs. */
Controls *controls_create(const ControlOptions *options, Error *error);
void controls_free(Controls *controls);

/* The whole region on one design of the space. Any thread may call it. */
bool controls_estimate(const Controls *controls, uint64_t design, const Listener *listener,
                       Statistics *total, Error *error);
