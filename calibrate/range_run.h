/* Runs the reference core over ranges of traces, many jobs at a time. */
#pragma once
#include "base/watcher.h"
#include "uarch/core/core.h"
#include "uarch/metric.h"

/* Rows `start` to `end - 1`. The core has seen every row before them. */
typedef struct Range {
    uint64_t start, end;
} Range;

/* The counters are by Metric, then cycles by Cause, then rows by InsnClass. */
enum {
    FIRST_CAUSE_COUNTER = METRIC_COUNT,
    FIRST_CLASS_COUNTER = FIRST_CAUSE_COUNTER + CAUSE_COUNT,
    RANGE_COUNTERS = FIRST_CLASS_COUNTER + CLASS_COUNT
};

typedef struct RangeCounts {
    uint64_t of[RANGE_COUNTERS];
} RangeCounts;

typedef struct RangeRun {
    const char *trace;
    const Design *design;
    const Range *ranges; /* within the trace, in any order; they may overlap */
    size_t range_count;
    double *cycles;      /* one per range */
    RangeCounts *counts; /* likewise, or NULL */
} RangeRun;

/* `watcher` may be NULL. */
bool range_runs_make(const RangeRun *jobs, size_t count, int threads, const Watcher *watcher,
                     Error *error);

/* Refuses a pipe, which cannot be read twice. */
bool range_run_trace_rows(const char *trace, uint64_t *rows, Error *error);
