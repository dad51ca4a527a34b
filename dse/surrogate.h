/* Estimates any design of a space from some that were simulated: a ridge regression on each
 * parameter's value, on the tally's mispredictions and misses, and on products of these. */
#pragma once
#include "dse/tally.h"

typedef struct Surrogate Surrogate;

/* `counters` is one workload's tally, and must outlive the surrogate as `space` must.
 * known[design * stride] holds the metrics of each of the `designs`. */
Surrogate *surrogate_fit(const Space *space, const double *counters, const uint64_t *designs,
                         size_t count, const Metrics *known, size_t stride, Error *error);
void surrogate_free(Surrogate *surrogate);

Metrics surrogate_estimate(const Surrogate *surrogate, uint64_t design);
