/* Mispredictions and misses for every predictor and cache shape of a space, from one pass. */
#pragma once
#include "dse/metric.h"
#include "uarch/branch_unit.h"
#include "uarch/space.h"

typedef struct Census Census;

/* A census has a counter for each predictor and for each shape of each cache. These two need only
 * the space, so counts outlive the census that made them. */
size_t census_counter_count(const Space *space);

/* Picks a design's four counters. The CPI is left 0. */
Metrics census_pick(const Space *space, uint64_t design, const double *counters);

Census *census_create(const Space *space, Error *error);
void census_free(Census *census);
void census_feed(Census *census, const Slice *slice);

/* Adds `scale` times each counter, as it stands, to `counters`. */
void census_add_to(const Census *census, double scale, double *counters);

/* NULL if the space has no design with this predictor. */
const BranchUnit *census_predictor(const Census *census, PredictorKind kind);
