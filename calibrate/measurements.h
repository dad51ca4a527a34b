/* Coarse measurements of a real machine or simulator: the cycles that ranges of traces took. */
#pragma once
#include "calibrate/range_run.h"

enum { MAX_MEASUREMENTS = 50000, MAX_MEASURED_TRACES = 5000 };

typedef struct MeasuredTrace {
    char *path;
    size_t first, count; /* its measurements */
} MeasuredTrace;

/* Grouped by trace. Zero is an empty set. */
typedef struct Measurements {
    size_t count, trace_count;
    Range *ranges;
    double *cycles;
    MeasuredTrace *traces;
} Measurements;

/* A CSV of `trace`, `cycles` and optionally a range: docs/calibration.md. Every trace is opened,
 * and every range checked against its length. */
bool measurements_read(const char *path, Measurements *measurements, Error *error);
void measurements_free(Measurements *measurements);

/* Builds a set by hand. Add no more than was reserved, and each trace's measurements together. */
bool measurements_reserve(Measurements *set, size_t count, size_t trace_count, Error *error);
bool measurements_add(Measurements *set, const char *trace, Range range, double cycles,
                      Error *error);

/* Leaves about `share` out: whole traces if there are five or more, since ranges of one program
 * are alike. If there are too few measurements, `left_out` is empty. */
bool measurements_split(const Measurements *all, double share, uint64_t seed, Measurements *kept,
                        Measurements *left_out, Error *error);

typedef struct Agreement {
    double mean_error, worst_error; /* as shares of the measured cycles */
    double kendall_tau;             /* of the CPIs (tau-b); NaN if either side is all ties */
} Agreement;

double measurements_error(const Measurements *measurements, const double *cycles);
Agreement measurements_agreement(const Measurements *measurements, const double *cycles);
