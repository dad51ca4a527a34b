/* What a stretch of a trace came to. */
#pragma once
#include "base/json.h"
#include "uarch/metric.h"

typedef struct Statistics {
    uint64_t instructions;
    union {
        double counts[METRIC_COUNT]; /* expected ones, so not whole numbers */
        double cycles;               /* the first of them */
    };
    double stack[CAUSE_COUNT]; /* cycles by cause, which sum to `cycles`; zeros for labels */
} Statistics;

/* The CPI or an MPKI. Both give 0 for no instructions. */
double statistics_rate(const Statistics *statistics, Metric metric);
double statistics_cpi(const Statistics *statistics);

/* Adds `share` of everything in `part` but its instructions. */
void statistics_add_share(Statistics *sum, const Statistics *part, double share);
void statistics_add(Statistics *sum, const Statistics *part);

/* Sets the cycles, and scales the stack to them. */
void statistics_set_cycles(Statistics *statistics, double cycles);

Statistics statistics_of_outcomes(const Outcome *outcomes, size_t count);

/* `retired_before` is the retire cycle of the row before the first. */
Statistics statistics_of_labels(const Label *labels, size_t count, uint64_t retired_before);

/* Writes instructions, cycles, cpi and the four MPKIs into the open object. */
void statistics_json(Json *json, const Statistics *statistics);

const char *stack_key(Cause cause); /* dependences */
