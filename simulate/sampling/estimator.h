/* Estimates what the network would have said of every slice, from the few that it saw.
 *
 * Slices are held for an epoch, and then completed level by level. */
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
