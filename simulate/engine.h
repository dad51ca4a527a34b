/* The engine: rows in, statistics out, in memory that does not grow with the trace.
 * docs/simulating.md describes the modes. Results never depend on the number of threads. */
#pragma once
#include "attention/model.h"
#include "attention/prediction.h"
#include "features/phases.h"
#include "functrace/format/trace.h"
#include "simulate/statistics.h"
#include "simulate/swap.h"

typedef enum Mode { MODE_AUTO, MODE_FULL, MODE_SAMPLED, MODE_REFERENCE, MODE_COUNT } Mode;

const char *mode_name(Mode mode);
bool mode_parse(const char *name, Mode *mode, Error *error);

/* Auto mode samples longer runs. If the length is unknown, it samples from there on. */
enum { AUTO_FULL_ROWS = 10000000 };

enum { DEFAULT_INTERVAL = 100000 };

/* Shorter runs widen it by the cube root of their shortness, up to four times. */
#define DEFAULT_TOLERANCE 0.005
enum { DEFAULT_TOLERANCE_ROWS = 100000000 };

typedef struct Interval {
    uint64_t first;       /* its first row's place in the trace */
    Statistics predicted; /* whole cycles, which sum to the run's */
    Statistics labelled;  /* no instructions unless the rows came with labels */
    int phase;            /* that of most of its rows, or PHASE_NONE */
} Interval;

/* Consecutive rows with a prediction for each. In reference mode the core's outcomes fill the
 * columns. In sampled mode only the rows that the network saw are shown. */
typedef struct Observed {
    uint64_t first;
    size_t count;
    const Row *rows;
    const Label *labels;     /* NULL unless the rows came with labels */
    const Outcome *outcomes; /* NULL if the model has no design context */
    Predictions predictions; /* every column is filled */
    double weight;           /* how many rows each stands for: 1 unless sampled */
} Observed;

/* Any of these may be NULL. They are called one at a time, from any thread, and each in the order
 * of the trace. Returning false, with an error, ends the run. */
typedef struct Listener {
    void *context;
    bool (*interval)(void *context, const Interval *interval, Error *error);
    bool (*observe)(void *context, const Observed *observed, Error *error);
    /* Counts warm-up rows too. `total` is 0 if unknown. */
    bool (*progress)(void *context, uint64_t done, uint64_t total, Error *error);
} Listener;

/* Zero is the default of everything but `design` and `model`, which must outlive the run. */
typedef struct EngineOptions {
    const Design *design;
    const Model *model; /* unused in reference mode; see attention/store.h */
    Mode mode;
    uint64_t skip;       /* rows ignored */
    uint64_t warmup;     /* then rows simulated but not counted */
    uint64_t count;      /* then rows counted; 0 is all */
    bool ignore_markers; /* so that three zeros mean the whole trace */
    uint64_t interval;   /* rows */
    int threads;         /* 0 is one */
    double tolerance;    /* the sampling error to aim for, as a share of the cycles */
    uint64_t seed;
    bool swap;        /* statistical models stand in for the L1D; reference mode only */
    const char *name; /* of the trace, for messages */
    Listener listener;
    const Notes *notes; /* told what should lessen trust in the result */
} EngineOptions;

typedef struct EngineResult {
    Statistics predicted, labelled;
    Mode mode;                                        /* never MODE_AUTO */
    uint64_t first;                                   /* the first counted row */
    bool marked;                                      /* the program's markers chose the rows */
    uint64_t core_instructions, network_instructions; /* those that each ran in full */
    /* Nine times in ten, full mode's cycles lie within this share of the sampled ones. */
    double sampling_error;
    /* The teacher's CPI lies between these nine times in ten. NAN if nobody knows. */
    double cpi_low, cpi_high;
    PhaseDetector phases; /* their count, and their signatures */
    SwapSummary swap;     /* zeros unless asked for */
    double seconds;
} EngineResult;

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
