/* Estimates any design of a space from some that were simulated: a ridge regression on each
 * parameter's value, on the counted mispredictions and misses, and on products of these. */
#pragma once
#include "dse/study/metric.h"
#include "dse/study/miss_counts.h"

typedef struct SweepSurrogate SweepSurrogate;

/* `counters` is one workload's MissCounts or NULL, and must outlive the surrogate as `space` must.
 * known[design * stride] holds the metrics of each of the `designs`. */
SweepSurrogate *sweep_surrogate_fit(const Space *space, const double *counters,
                                    const uint64_t *designs, size_t count, const Metrics *known,
                                    size_t stride, Error *error);
void sweep_surrogate_free(SweepSurrogate *surrogate);

Metrics sweep_surrogate_estimate(const SweepSurrogate *surrogate, uint64_t design);
