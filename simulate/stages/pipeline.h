/* Runs numbered jobs through four stages on several threads.
 *
 * `read`, `model` and `collect` each take one job at a time, in order; `predict` takes many at
 * once. Only the calling thread runs `model`. Job n is read only after job n - depth has been
 * collected, so they may share memory. */
#pragma once
#include "base/error.h"

#include <stdint.h>

enum { MAX_PIPELINE_DEPTH = 64 };

typedef struct Stages {
    void *context;
    /* Sets `ended` if there is no such job. */
    bool (*read)(void *context, uint64_t job, bool *ended, Error *error);
    bool (*model)(void *context, uint64_t job, Error *error);
    bool (*predict)(void *context, uint64_t job, int thread, Error *error);
    bool (*collect)(void *context, uint64_t job, Error *error);
} Stages;

/* Stops at the first failure. */
bool pipeline_run(const Stages *stages, int threads, int depth, Error *error);
