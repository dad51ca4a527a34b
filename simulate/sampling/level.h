/* Completes one level of a sample, whose units are slices or spans.
 *
 * A regression predicts the units that were not simulated. Its errors on those that were, weighed
 * by their chances, are spread over the predictions (a generalised regression estimator). The total
 * is unbiased even where the regression is wrong, and the same errors give its variance. */
#pragma once
#include "simulate/sampling/regression.h"

typedef struct Unit {
    Statistics *answer;
    double chance;  /* that it had of being simulated; 0 if it was not, and then `answer` is set */
    double weight;  /* how many units it stands for, by the draws before this one */
    bool irregular; /* its evidence does not describe it, so it was sure to be simulated */
} Unit;

typedef struct LevelEstimate {
    Regression regression;
    Statistics owed; /* what the predictions still lack; it outlives a call that cannot absorb it */
} LevelEstimate;

/* In order of time. */
typedef struct Units {
    const Unit *list;
    size_t count;
    Evidence (*evidence_of)(const void *context, size_t unit);
    const void *context;
} Units;

/* Adds to `variance` that of the weighted sum of the cycles. */
bool level_complete(LevelEstimate *level, const Units *units, double *variance, Error *error);
