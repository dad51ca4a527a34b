/* Mispredictions and misses for every predictor and cache shape of a space, from one pass. */
#pragma once
#include "simulate/totals/statistics.h"
#include "uarch/branch/branch_unit.h"
#include "uarch/design/space.h"

typedef struct MissCounts MissCounts;

/* There is a counter for each predictor and for each shape of each cache. These two need only
 * the space, so counts outlive the pass that made them. */
size_t miss_counts_size(const Space *space);

/* Picks a design's four counters. The rest is left 0. */
Statistics miss_counts_pick(const Space *space, uint64_t design, const double *counters);

MissCounts *miss_counts_create(const Space *space, Error *error);
void miss_counts_free(MissCounts *counts);
void miss_counts_feed(MissCounts *counts, const WarmList *list);

/* Adds `scale` times each counter, as it stands, to `counters`. */
void miss_counts_add_to(const MissCounts *counts, double scale, double *counters);

/* NULL if the space has no design with this predictor. */
const BranchUnit *miss_counts_predictor(const MissCounts *counts, PredictorKind kind);
