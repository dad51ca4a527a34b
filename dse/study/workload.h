/* What a sweep runs: stretches of traces, each with a weight in the mean. */
#pragma once
#include "simulate/engine.h"

enum { MAX_WORKLOADS = 4096 };

typedef struct Workload {
    const char *path;
    const Isa *isa;               /* for a file that cannot say, or NULL */
    uint64_t skip, warmup, count; /* rows, as the engine takes them */
    double weight;
    int simpoint;      /* its cluster's number, or -1 */
    uint64_t identity; /* a hash of the file */
    int imported;      /* if not 0, the descriptor of a nameless .trace made from a foreign file */
    char imported_path[32];
} Workload;

/* Checks the traces, imports those in other formats, follows markers as the engine does, and cuts
 * each `count` (0 is all) to what there is. Workloads of one trace must be neighbours. Notes every
 * doubt about each trace on `model`, which may be NULL: a journal or another rank may answer for
 * all of its points. Call workloads_release even if it fails. */
bool workloads_check(Workload *workloads, size_t count, const Model *model, const Notes *notes,
                     Error *error);
void workloads_release(Workload *workloads, size_t count);

/* It points into the workload. */
TraceRegion workload_region(const Workload *workload);

/* A hash of a file's size and of both its ends. */
bool file_identity(const char *path, uint64_t *identity, Error *error);
