/* The engine: rows in, statistics out, in memory that does not grow with the trace.
 * docs/simulating.md describes the modes. Results never depend on the number of threads. */
#pragma once
#include "attention/model.h"
#include "functrace/format/trace.h"
#include "simulate/result.h"
#include "simulate/sampling/planner.h"
#include "simulate/totals/listener.h"

/* Auto mode samples longer runs. If the length is unknown, it samples from there on. */
enum { AUTO_FULL_ROWS = 10000000 };

enum { DEFAULT_INTERVAL = 100000 };

/* Zero is the default of everything but `design` and `model`, which must outlive the run. */
typedef struct EngineOptions {
    const Design *design;
    const Model *model; /* unused in reference mode; see attention/store.h */
    Mode mode;
    int threads;       /* 0 is one */
    uint64_t skip;     /* rows ignored */
    uint64_t warmup;   /* then rows simulated but not counted */
    uint64_t count;    /* then rows counted; 0 is all */
    uint64_t interval; /* rows */
    double tolerance;  /* the sampling error to aim for, as a share of the cycles */
    uint64_t seed;
    /* In sampled mode, about a quarter of the work, on slices that are the same for every design.
     * Its errors are larger, but much alike from one design to the next. */
    bool sketch;
    bool ignore_markers; /* so that three zeros mean the whole trace */
    bool swap;           /* statistical models stand in for the L1D; reference mode only */
    const char *name;    /* of the trace, for messages */
    Listener listener;
    const Notes *notes; /* told what should lessen trust in the result */
} EngineOptions;

/* If `skip`, `warmup` and `count` are all 0 and the trace has gem5's markers, sets them to count
 * the marked region, warmed on all before it. Returns whether it did. engine_run calls it. */
bool engine_follow_markers(const TraceInfo *info, EngineOptions *options);

/* Simulates a trace that has just been opened. */
bool engine_run(TraceReader *reader, const EngineOptions *options, EngineResult *result,
                Error *error);

/* Rows of a .trace file, as the options above name them. */
typedef struct TraceRegion {
    const char *file, *name; /* to open; for messages */
    uint64_t skip, warmup, count;
} TraceRegion;

/* Opens it, for a caller that wants only the totals. */
bool engine_run_region(const TraceRegion *region, EngineOptions options, Statistics *total,
                       Error *error);

/* As engine_run, for a caller that makes the rows, on that caller's thread. Rows are copied; their
 * sites come from one table that outlives the engine. After a failure, only engine_free may follow.
 */
typedef struct Engine Engine;

Engine *engine_create(const EngineOptions *options, Error *error);
bool engine_feed(Engine *engine, const Row *rows, size_t count, Error *error);
bool engine_finish(Engine *engine, EngineResult *result, Error *error); /* at most once */
void engine_free(Engine *engine);
