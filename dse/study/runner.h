/* Simulates lists of designs on every workload of a study, over its threads and ranks. The results
 * depend on neither, and are kept in the journal as they come. */
#pragma once
#include "dse/study/workload_runner.h"

typedef struct Runner Runner;

/* `planned` is about how many designs will be asked for; it decides what MODE_AUTO means. */
Runner *runner_create(const Study *study, uint64_t planned, Error *error);

/* Also lets the other ranks go. Pass `finished` once the results are safe elsewhere. */
void runner_free(Runner *runner, bool finished);

/* On rank 0. results[i * workloads + w] is of designs[i] on workload w. */
bool runner_run(Runner *runner, const char *task, const uint64_t *designs, size_t count,
                Metrics *results, Error *error);

/* On every other rank: does as rank 0 asks, until that frees its runner. */
bool runner_serve(Runner *runner, Error *error);

WorkloadRunner *runner_of_workload(Runner *runner, size_t workload);

/* A sentence on which model answered, and how. */
Phrase runner_method(const Runner *runner);

/* How many results came from the journal. */
size_t runner_resumed(const Runner *runner);
