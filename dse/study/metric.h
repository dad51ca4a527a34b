/* The figures that sweeps and reports show: the CPI, then the MPKI of each event. */
#pragma once
#include "simulate/totals/statistics.h"

static inline int metric_decimals(Metric metric) {
    return metric == METRIC_CYCLES ? 3 : 2;
}

static inline bool metric_is_labelled(Metric metric, unsigned labels) {
    return labels & METRICS[metric].label;
}

typedef struct Metrics {
    double of[JSON_METRICS];
} Metrics;

static inline Metrics metrics_of(const Statistics *statistics) {
    Metrics metrics;
    for (Metric metric = 0; metric < JSON_METRICS; metric++)
        metrics.of[metric] = statistics_rate(statistics, metric);
    return metrics;
}

static inline Statistics metrics_over(const Metrics *metrics, uint64_t instructions) {
    Statistics statistics = {.instructions = instructions};
    for (Metric metric = 0; metric < JSON_METRICS; metric++)
        statistics.counts[metric] =
            metrics->of[metric] * (double)instructions / metric_unit(metric);
    return statistics;
}
