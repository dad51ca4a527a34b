/* The last stage: turns predicted jobs into intervals and totals, and shows them to the listener.
 */
#pragma once
#include "simulate/result.h"
#include "simulate/sampling/estimator.h"
#include "simulate/stages/job.h"

/* How closely a run, or a part of one, was simulated. Parts add up. */
typedef struct Coverage {
    uint64_t rows[DETAIL_COUNT]; /* counted ones that were read */
    /* These three are of the rows that those stand for. */
    double warmed_rows, hazardous_rows, variance;
} Coverage;

void coverage_add(Coverage *sum, const Coverage *part);

/* Sets the counts and the sampling error of a result that has its statistics. `stale_error` is the
 * share of the cycles to allow for rows that were passed over. */
void coverage_report(const Coverage *coverage, double stale_error, EngineResult *result);

typedef struct Collector {
    Heads heads;
    Intervals intervals;
    Estimator *estimator; /* made for the first sampled job */
    uint64_t retired;     /* by the labels, the cycle of the last row collected */
    uint64_t jobs;
    Coverage coverage;
} Collector;

/* Also stores the network's answers in a sampled job's slices. */
bool collector_add(Collector *collector, Job *job, Error *error);

/* Delivers the intervals that are waiting, and brings the coverage up to date. */
bool collector_flush(Collector *collector, Error *error);

/* Also sets the result's statistics, counts and sampling error. */
bool collector_finish(Collector *collector, EngineResult *result, Error *error);
