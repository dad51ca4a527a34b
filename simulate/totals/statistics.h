/* What a stretch of a trace came to. */
#pragma once
#include "base/json.h"
#include "uarch/design/design.h"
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
static inline void statistics_add_share(Statistics *restrict sum, const Statistics *restrict part,
                                        double share) {
#pragma GCC unroll 8
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        sum->counts[metric] += share * part->counts[metric];
#pragma GCC unroll 8
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        sum->stack[cause] += share * part->stack[cause];
}

void statistics_add(Statistics *sum, const Statistics *part);

/* Sets the cycles, and scales the stack to them. */
void statistics_set_cycles(Statistics *statistics, double cycles);

Statistics statistics_of_outcomes(const Outcome *outcomes, size_t count);

/* `retired_before` is the retire cycle of the row before the first. */
Statistics statistics_of_labels(const Label *labels, size_t count, uint64_t retired_before);

/* Writes instructions, cycles, cpi and the five MPKIs into the open object. */
void statistics_json(Json *json, const Statistics *statistics);

/* Tables and pages show the metrics before this one: the L3's only if there is an L3. */
Metric reported_metrics(const Design *design);

static inline bool cause_is_shown(Cause cause, Metric reported) {
    return cause != CAUSE_L3 || reported > METRIC_L3;
}

typedef struct StackPart {
    Cause cause;
    const char *key, *title; /* in JSON; in tables and pages */
} StackPart;

/* In the order in which they are shown. */
extern const StackPart STACK_PARTS[CAUSE_COUNT];
