/* The last stage: turns predicted jobs into intervals and totals, and shows them to the listener.
 */
#pragma once
#include "simulate/result.h"
#include "simulate/sampling/estimator.h"
#include "simulate/sampling/planner.h"
#include "simulate/stages/job.h"

typedef struct Collector {
    Heads heads;
    Intervals intervals;
    Estimator *estimator;        /* made for the first sampled job */
    uint64_t retired;            /* by the labels, the cycle of the last row collected */
    uint64_t rows[DETAIL_COUNT]; /* counted ones, by how closely they were simulated */
    uint64_t hazardous_rows;
    PlannedSlices *planned; /* NULL unless the plan is fixed */
} Collector;

/* Also stores the network's answers in a sampled job's slices. */
bool collector_add(Collector *collector, Job *job, Error *error);

/* Delivers the last intervals, and sets the result's statistics, counts and sampling error. */
bool collector_finish(Collector *collector, EngineResult *result, Error *error);
