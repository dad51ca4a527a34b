/* One long trace, split over the ranks of a cluster. */
#pragma once
#include "dse/hotspots.h"
#include "dse/study/cluster.h"

/* Each rank warms up on this many of the rows before its part. */
enum { SPREAD_WARMUP = 20000000 };

/* As engine_run, which it is if `cluster` is NULL. Every rank calls it. Only rank 0 gets the
 * result, the intervals and the notes. `hotspots`, if not NULL, is what the listener's `observe`
 * fills; rank 0's gains those of the other ranks. */
bool spread_run(Cluster *cluster, TraceReader *reader, const EngineOptions *options,
                Hotspots *hotspots, EngineResult *result, Error *error);
