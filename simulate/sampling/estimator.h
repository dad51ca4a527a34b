/* Estimates what the network would have said of every slice, from the few that it saw.
 *
 * Slices are held for an epoch. Then, level by level, a regression predicts those that did not
 * reach the level, and its errors on those that did, weighed by their chances, are spread over the
 * predictions (a generalised regression estimator). The total is unbiased even where the
 * regression is wrong, and the same errors give its variance. */
#pragma once
#include "simulate/sampling/sample.h"
#include "simulate/totals/intervals.h"

#define DEVIATIONS_FOR_90 1.645

typedef struct Estimator Estimator;

/* Estimates go to `intervals`, in order. */
Estimator *estimator_create(Intervals *intervals, Error *error);
void estimator_free(Estimator *estimator);

bool estimator_add(Estimator *estimator, const Sample *sample, Error *error);
bool estimator_flush(Estimator *estimator, Error *error);

/* Of the cycles estimated so far. */
double estimator_variance(const Estimator *estimator);

/* The same estimate in one step, where evidence is linear and that of the whole run is known. The
 * arrays are of the `count` slices that were simulated. */
Statistics estimator_total(const Evidence *whole, const Evidence *evidence,
                           const Statistics *answers, const double *chances, size_t count);
