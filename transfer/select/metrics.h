/* How designs perform, averaged over programs: what `tao select` chooses by. */
#pragma once
#include "calibrate/range_run.h"

enum { SELECT_COLUMNS = 4, MAX_METRIC_DESIGNS = 250000 };

/* The CSV's columns: cycles, L1D and L2 misses and mispredictions, each per instruction. */
extern const char *const column_names[SELECT_COLUMNS];

typedef struct DesignRates {
    char name[128];
    double values[SELECT_COLUMNS];
    uint64_t runs;
} DesignRates;

/* A CSV with the column `design` and one for each metric. Rows of one design are averaged. Returns
 * an array for free(), in order of first mention. */
DesignRates *metrics_read(const char *path, size_t *count, Error *error);

typedef struct Benchmarks {
    const char *const *traces;
    size_t trace_count;
    uint64_t most_rows; /* of each trace */
    int threads;
    const Watcher *watcher;
} Benchmarks;

/* Measures with the reference core; the rates are per instruction. Returns an array for free(). */
DesignRates *metrics_measure(const Design *designs, size_t count, const Benchmarks *benchmarks,
                             Error *error);
