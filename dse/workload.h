/* What a sweep runs: stretches of traces, each with a weight in the mean. */
#pragma once
#include "base/error.h"

#include <stdint.h>

enum { MAX_WORKLOADS = 4096 };

typedef struct Workload {
    const char *path;
    uint64_t skip, warmup, count; /* rows, as the engine takes them */
    double weight;
    int simpoint;      /* its cluster's number, or -1 */
    uint64_t identity; /* a hash of the file */
} Workload;

/* Checks the trace, and cuts `count` (0 is all) to what it holds. */
bool workload_check(Workload *workload, Error *error);

/* A hash of a file's size and of both its ends. */
bool file_identity(const char *path, uint64_t *identity, Error *error);
