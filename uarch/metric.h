/* What is counted of a run: its cycles, and the events that cost them. */
#pragma once
#include "functrace/record.h"
#include "uarch/outcome.h"

/* Model files and sweep journals hold the main ones in this order. */
typedef enum Metric {
    METRIC_CYCLES,
    METRIC_BRANCH, /* mispredictions; the rest are misses */
    METRIC_L1D,
    METRIC_L2,
    METRIC_L1I,
    METRIC_L3,
    METRIC_TLB,
    METRIC_COUNT,

    FIRST_EVENT = METRIC_BRANCH,
    MAIN_METRICS = METRIC_L1I + 1, /* those that every design has */
    JSON_METRICS = METRIC_L3 + 1   /* those that JSON, CSV and journals always hold */
} Metric;

typedef struct MetricInfo {
    const char *key, *title;             /* of its rate: l1d_mpki, L1D MPKI */
    const char *count_key, *count_title; /* of its count: l1d_misses, L1D misses */
    unsigned label;                      /* the LABEL_ bit that tells of it */
} MetricInfo;

extern const MetricInfo METRICS[METRIC_COUNT];

/* A rate is per so many instructions. */
static inline double metric_unit(Metric metric) {
    return metric == METRIC_CYCLES ? 1 : 1000;
}

static inline uint32_t outcome_count(const Outcome *outcome, Metric metric) {
    switch (metric) {
    case METRIC_CYCLES:
        return outcome->retire_step;
    case METRIC_BRANCH:
        return outcome->mispredict != 0;
    case METRIC_L1D:
        return outcome->dlevel >= LEVEL_L2 ? 1U + outcome->more_lines : 0;
    case METRIC_L2:
        return outcome->dlevel == LEVEL_MEMORY ? 1U + outcome->more_lines : 0;
    case METRIC_L1I:
        return outcome->ilevel >= LEVEL_L2;
    case METRIC_L3:
        return outcome->l3_miss ? 1U + outcome->more_lines : 0;
    default:
        return outcome->tlb_miss != 0;
    }
}
