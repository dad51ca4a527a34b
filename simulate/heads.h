/* The third stage: a job's predictions, from the network's heads where they were taught and from
 * the core's outcomes where they were not. */
#pragma once
#include "simulate/job.h"

typedef struct Heads {
    unsigned taught; /* LABEL_ mask; 0 if there is no network */
    bool has_core, has_context;
    bool every_column; /* fill even those that no statistic needs */
} Heads;

/* Runs the network, which may be NULL, on the slices marked for it. */
void heads_predict(const Heads *heads, Network *network, Job *job);

Predictions heads_columns(Job *job, size_t row);
Statistics heads_statistics(const Heads *heads, Job *job, size_t row, size_t count);
