/* Mispredictions and misses for every predictor and cache shape of a space, from one pass. */
#pragma once
#include "dse/metric.h"
#include "uarch/branch/branch_unit.h"
#include "uarch/design/space.h"

typedef struct Tally Tally;

/* A tally has a counter for each predictor and for each shape of each cache. These two need only
 * the space, so counts outlive the tally that made them. */
size_t tally_counter_count(const Space *space);

/* Picks a design's four counters. The CPI is left 0. */
Metrics tally_pick(const Space *space, uint64_t design, const double *counters);

Tally *tally_create(const Space *space, Error *error);
void tally_free(Tally *tally);
void tally_feed(Tally *tally, const Slice *slice);

/* Adds `scale` times each counter, as it stands, to `counters`. */
void tally_add_to(const Tally *tally, double scale, double *counters);

/* NULL if the space has no design with this predictor. */
const BranchUnit *tally_predictor(const Tally *tally, PredictorKind kind);
