/* Runs the reference core over ranges of traces, many jobs at a time. */
#pragma once
#include "transfer/watcher.h"
#include "uarch/core/core.h"

/* Rows `start` to `end - 1`. The core has seen every row before them. */
typedef struct Range {
    uint64_t start, end;
} Range;

enum {
    TALLY_MISPREDICTS,
    TALLY_L1D_MISSES,
    TALLY_L2_MISSES,
    TALLY_L1I_MISSES,
    TALLY_TLB_MISSES,
    TALLY_CAUSES,                               /* cycles, by Cause */
    TALLY_CLASSES = TALLY_CAUSES + CAUSE_COUNT, /* rows, by InsnClass */
    TALLY_COUNT = TALLY_CLASSES + CLASS_COUNT
};

typedef struct Tally {
    uint64_t counts[TALLY_COUNT];
} Tally;

typedef struct Replay {
    const char *trace;
    const Design *design;
    const Range *ranges; /* within the trace, in any order; they may overlap */
    size_t range_count;
    double *cycles; /* one per range */
    Tally *tallies; /* likewise, or NULL */
} Replay;

/* `watcher` may be NULL. */
bool replay_all(const Replay *jobs, size_t count, int threads, const Watcher *watcher,
                Error *error);

/* Refuses a pipe, which cannot be read twice. */
bool replay_trace_rows(const char *trace, uint64_t *rows, Error *error);
