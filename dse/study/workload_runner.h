/* Runs any design of a study on one of its workloads, and holds what they all share. */
#pragma once
#include "dse/study/controls.h"
#include "dse/study/miss_counts.h"
#include "dse/study/study.h"

/* It points into itself, so it is never copied. */
typedef struct WorkloadRunner {
    const Study *study;
    TraceRegion region;
    Progress progress;
    Mode mode;   /* never MODE_AUTO */
    bool shares; /* its samples among the designs; otherwise the engine runs each */
    Controls *controls;
    double *misses; /* the workload's MissCounts, once known */
} WorkloadRunner;

/* `designs` is about how many will be asked for, which decides what MODE_AUTO means. */
WorkloadRunner workload_runner_for(const Study *study, const Workload *workload, uint64_t designs);

/* Does the shared work, unless it is done. */
bool workload_runner_prepare(WorkloadRunner *runner, Error *error);

/* Once it is prepared, from any thread. */
bool workload_runner_run(const WorkloadRunner *runner, uint64_t design, int threads,
                         Metrics *metrics, Error *error);

/* Sets `misses`. They stay NULL for the cycle-level core. */
bool workload_runner_count_misses(WorkloadRunner *runner, Error *error);

void workload_runner_free(WorkloadRunner *runner);
