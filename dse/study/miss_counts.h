/* Mispredictions and misses for every predictor and cache shape of a space, from one pass. */
#pragma once
#include "dse/study/controls.h"

/* There is a counter for each predictor and for each shape of each cache. */
size_t miss_counts_size(const Space *space);

/* The counters of the region, for free(). Of a long one they are estimates, from a few stretches.
 */
double *miss_counts_take(const TraceRegion *region, const Space *space, const Progress *progress,
                         Error *error);

/* Picks a design's four counters. The rest is left 0. */
Statistics miss_counts_pick(const Space *space, uint64_t design, const double *counters);
