/* The five figures that sweeps and reports show: the CPI, then the MPKI of each event. */
#pragma once
#include "simulate/statistics.h"

typedef enum Metric {
    METRIC_CPI,
    METRIC_BRANCH,
    METRIC_L1D,
    METRIC_L2,
    METRIC_L1I,
    METRIC_COUNT
} Metric;

static inline Event metric_event(Metric metric) {
    return (Event)(metric - METRIC_BRANCH + EVENT_MISPREDICT);
}

static inline double metric_of(const Statistics *statistics, Metric metric) {
    return metric == METRIC_CPI ? statistics_cpi(statistics)
                                : statistics_mpki(statistics, metric_event(metric));
}

static inline const char *metric_key(Metric metric) {
    return metric == METRIC_CPI ? "cpi" : event_key(metric_event(metric));
}

static inline const char *metric_title(Metric metric) {
    return metric == METRIC_CPI ? "CPI" : event_title(metric_event(metric));
}

static inline int metric_decimals(Metric metric) {
    return metric == METRIC_CPI ? 3 : 2;
}

static inline bool metric_is_labelled(Metric metric, unsigned labels) {
    return labels & (metric == METRIC_CPI ? LABEL_TIMING : event_label(metric_event(metric)));
}

typedef struct Metrics {
    double of[METRIC_COUNT];
} Metrics;

static inline Metrics metrics_of(const Statistics *statistics) {
    Metrics metrics;
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        metrics.of[metric] = metric_of(statistics, metric);
    return metrics;
}

static inline Statistics metrics_over(const Metrics *metrics, uint64_t instructions) {
    Statistics statistics = {.instructions = instructions,
                             .cycles = metrics->of[METRIC_CPI] * (double)instructions};
    for (Metric metric = METRIC_BRANCH; metric < METRIC_COUNT; metric++)
        statistics.events[metric_event(metric)] = metrics->of[metric] * (double)instructions / 1000;
    return statistics;
}
