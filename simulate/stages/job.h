/* A sub-trace on its way through the engine's stages, with the memory that they fill in. */
#pragma once
#include "simulate/stages/heads.h"

enum { JOB_SLICES = 8, JOB_ROWS = JOB_SLICES * SLICE_ROWS };

_Static_assert((int)SLICE_ROWS <= (int)WARM_LIST_ROWS, "a slice has one list");

typedef struct Job {
    uint64_t first; /* its first row's place in the trace */
    size_t count, ahead;
    size_t lead;           /* outcomes and features from before its first row */
    bool counted, sampled; /* warm-up is not counted */
    bool ends_warmup, labelled;
    double weight; /* how many rows of the trace each of its own stands for */
    int phase;
    Sample slices[JOB_SLICES];
    WarmList lists[JOB_SLICES]; /* if it is sampled; the first owns the room of all */

    Row rows[JOB_ROWS + MAX_CORE_LOOKAHEAD];
    Label labels[JOB_ROWS + MAX_CORE_LOOKAHEAD];
    Outcome led_outcomes[NETWORK_LEAD + JOB_ROWS];
    Outcome led_familiar[NETWORK_LEAD + JOB_ROWS]; /* see cores.h */
    Features led_features[NETWORK_LEAD + JOB_ROWS];
    float columns[PREDICTED_COUNT][JOB_ROWS];
    Observation led_observations[NETWORK_LEAD + JOB_ROWS]; /* untouched by most models */
} Job;

static inline size_t job_slice_count(const Job *job) {
    return (job->count + SLICE_ROWS - 1) / SLICE_ROWS;
}

static inline Slice job_rows(const Job *job, size_t from, size_t to) {
    return (Slice){
        .rows = job->rows + from, .count = to - from, .ahead = job->count + job->ahead - to};
}

static inline Outcome *job_outcomes(Job *job, size_t row) {
    return &job->led_outcomes[NETWORK_LEAD + row];
}

static inline Outcome *job_familiar(Job *job, size_t row) {
    return &job->led_familiar[NETWORK_LEAD + row];
}

static inline Features *job_features(Job *job, size_t row) {
    return &job->led_features[NETWORK_LEAD + row];
}

static inline Stretch job_stretch(Job *job, size_t row, size_t count) {
    Stretch stretch = {.lead = job->lead + row,
                       .count = count,
                       .rows = job->rows + row,
                       .features = job_features(job, row),
                       .observations = &job->led_observations[NETWORK_LEAD + row],
                       .outcomes = job_outcomes(job, row),
                       .familiar = job_familiar(job, row)};
    for (int column = 0; column < PREDICTED_COUNT; column++)
        stretch.predictions.column[column] = &job->columns[column][row];
    return stretch;
}
