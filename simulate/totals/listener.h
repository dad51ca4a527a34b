/* What the engine tells its caller as it goes. */
#pragma once
#include "attention/prediction.h"
#include "features/phases.h"
#include "simulate/totals/statistics.h"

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
 * of the trace, but for `observe` in sampled mode: then the order may vary, and so may the table
 * that the sites come from. Returning false, with an error, ends the run. */
typedef struct Listener {
    void *context;
    bool (*interval)(void *context, const Interval *interval, Error *error);
    bool (*observe)(void *context, const Observed *observed, Error *error);
    /* Counts warm-up rows too. `total` is 0 if unknown. */
    bool (*progress)(void *context, uint64_t done, uint64_t total, Error *error);
} Listener;
