/* Samples a long trace by its index, and never reads most of it.
 *
 * The chosen spans are shared out among a few chains, by the plan alone. A chain jumps from one to
 * the next: it rebuilds its caches from the index, and warms all else over the rows just before. */
#pragma once
#include "functrace/format/trace_index.h"
#include "simulate/engine.h"
#include "simulate/stages/survey.h"

typedef struct IndexedRun {
    const EngineOptions *options;
    TraceReader *reader; /* at the options' `skip` */
    TraceIndex *index;
    uint64_t first, end; /* the counted rows; `end` is UINT64_MAX if unknown */
} IndexedRun;

/* A run of no more rows than these, with its warm-up, may as well read them all. */
uint64_t indexed_run_fewest_rows(const EngineOptions *options);

/* Fills an empty survey, and the result's statistics, mode, counts and sampling error. */
bool indexed_run(const IndexedRun *run, CodeSurvey *survey, EngineResult *result, Error *error);
