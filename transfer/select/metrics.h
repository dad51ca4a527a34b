/* How designs perform, averaged over programs: what `tao select` chooses by. */
#pragma once
#include "transfer/replay.h"

enum { METRIC_CPI, METRIC_L1_MISS, METRIC_L2_MISS, METRIC_MISPREDICT, METRIC_COUNT };
enum { MAX_METRIC_DESIGNS = 250000 };

extern const char *const metric_names[METRIC_COUNT];

typedef struct Metrics {
    char name[128];
    double values[METRIC_COUNT];
    uint64_t runs;
} Metrics;

/* A CSV with the column `design` and one for each metric. Rows of one design are averaged. Returns
 * an array for free(), in order of first mention. */
Metrics *metrics_read(const char *path, size_t *count, Error *error);

typedef struct Workload {
    const char *const *traces;
    size_t trace_count;
    uint64_t most_rows; /* of each trace */
    int threads;
    const Watcher *watcher;
} Workload;

/* Measures with the reference core; the rates are per instruction. Returns an array for free(). */
Metrics *metrics_measure(const Design *designs, size_t count, const Workload *workload,
                         Error *error);
