/* Fits the reference core's latencies and sizes to measured cycles, in one of three ways. */
#pragma once
#include "calibrate/knobs.h"
#include "calibrate/measurements.h"

typedef struct Calibration {
    const Design *start;
    const Knobs *knobs;
    const Measurements *measurements;
    uint64_t seed;
    uint64_t passes; /* runs of the core over every measurement; 0 chooses */
    double seconds;  /* fewer passes are made if they would take longer */
    int threads;
    const Watcher *watcher; /* or NULL */
    const Notes *notes;
} Calibration;

/* Never worse on the measurements than the start. */
typedef struct Fit {
    Design design;
    double start_error, error; /* of the real core, as measurements_error gives it */
    uint64_t passes;
    double seconds;
} Fit;

/* After DiffTune (Renda et al., 2020), for coarse measurements. In rounds: run the core on tables
 * near the best so far, train a surrogate on the results, descend through it, round, and keep the
 * table if the real core agrees that it is better. */
bool calibrate_by_surrogate(const Calibration *calibration, Fit *fit, Error *error);

/* For thousands of short measurements, as labels give. It changes at most eight knobs, and may be
 * given no limit of time. It minimises an error of its own, so `error` can pass `start_error`. */
bool calibrate_by_line_search(const Calibration *calibration, Fit *fit, Error *error);

/* The baseline: tries random tables near the best so far, until time or passes run out. */
bool calibrate_by_random_search(const Calibration *calibration, Fit *fit, Error *error);

/* One pass. `cycles` has room for every measurement, and so has `counts` unless it is NULL. */
bool calibration_pass(const Design *design, const Measurements *measurements, int threads,
                      double *cycles, RangeCounts *counts, Error *error);
