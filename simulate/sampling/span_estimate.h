/* Estimates every span of a long trace from those that were simulated. */
#pragma once
#include "simulate/sampling/level.h"
#include "simulate/sampling/span_plan.h"
#include "simulate/totals/intervals.h"

/* The mean code signature of each phase, by which a span that was not read gets its own. */
typedef struct PhaseCentre {
    float code[SPAN_CODE_PLACES], spans;
} PhaseCentre;

typedef struct SpanEstimator {
    LevelEstimate level;
    double variance;                     /* of the cycles, from the choice of spans alone */
    PhaseCentre centres[MAX_PHASES + 1]; /* the first is PHASE_NONE's */
} SpanEstimator;

void span_estimator_init(SpanEstimator *estimator);

/* `slices` are those of the chosen spans, in order. Adds all the spans' rows to `intervals`. */
bool span_estimator_run(SpanEstimator *estimator, const PlannedSpan *spans, size_t count,
                        const Interval *slices, Intervals *intervals, Error *error);
