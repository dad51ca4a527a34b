#include "simulate/heads.h"

#include "base/util.h"

static const unsigned LABEL_OF[PREDICTED_COUNT] = {
    [PREDICTED_CYCLES] = LABEL_TIMING,
    [PREDICTED_FETCH_LATENCY] = LABEL_TIMING,
    [PREDICTED_EXECUTION_LATENCY] = LABEL_TIMING,
    [PREDICTED_MISPREDICT] = LABEL_MISPREDICT,
    [PREDICTED_L1D_MISS] = LABEL_DLEVEL,
    [PREDICTED_L2_MISS] = LABEL_DLEVEL,
    [PREDICTED_L1I_MISS] = LABEL_ILEVEL,
    [PREDICTED_TLB_MISS] = LABEL_TLB,
};

static bool taught(const Heads *heads, Predicted column) {
    return heads->taught & LABEL_OF[column];
}

Predictions heads_columns(Job *job, size_t row) {
    Predictions predictions;
    for (int column = 0; column < PREDICTED_COUNT; column++)
        predictions.column[column] = &job->columns[column][row];
    return predictions;
}

static uint32_t expected_of(const Outcome *outcome, Predicted column) {
    if (column == PREDICTED_FETCH_LATENCY)
        return outcome->fetch_step;
    if (column == PREDICTED_EXECUTION_LATENCY)
        return outcome->latency;
    Metric metric = 0;
    while (metric_column(metric) != column)
        metric++;
    return outcome_count(outcome, metric);
}

static void copy_core(const Heads *heads, Job *job, size_t from, size_t to) {
#pragma GCC unroll 8 /* so that each copy of the loop knows its column */
    for (Predicted column = 0; column < PREDICTED_COUNT; column++) {
        if (taught(heads, column))
            continue;
        for (size_t row = from; row < to; row++)
            job->columns[column][row] = (float)expected_of(job_outcomes(job, row), column);
    }
}

static void run_network(const Heads *heads, Network *network, Job *job, size_t from, size_t to) {
    Predictions predictions = heads_columns(job, from);
    for (Predicted column = 0; column < PREDICTED_COUNT; column++) {
        bool latency = column == PREDICTED_FETCH_LATENCY || column == PREDICTED_EXECUTION_LATENCY;
        if (!taught(heads, column) || (latency && !heads->every_column))
            predictions.column[column] = NULL;
    }
    size_t lead = MIN(job->lead + from, (size_t)NETWORK_LEAD);
    const Outcome *outcomes = heads->has_context ? job_outcomes(job, from) - lead : NULL;
    network_predict(network, job_features(job, from) - lead, outcomes, lead, to - from,
                    &predictions);
}

void heads_predict(const Heads *heads, Network *network, Job *job) {
    Detail answering = network ? DETAIL_NETWORK : DETAIL_CORE;
    size_t slices = job_slice_count(job);
    for (size_t first = 0; first < slices; first++) {
        /* Neighbours go in one call, which saves the context of all but the first. */
        size_t end = first;
        while (end < slices && job->slices[end].detail == answering)
            end++;
        if (end == first)
            continue;
        size_t from = first * SLICE_ROWS;
        size_t to = MIN(end * SLICE_ROWS, job->count);
        if (network)
            run_network(heads, network, job, from, to);
        if (heads->every_column && heads->has_core)
            copy_core(heads, job, from, to);
        first = end;
    }
}

static double sum_of(const float *values, size_t count) {
    enum { LANES = 8 };
    double lanes[LANES] = {0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        for (int lane = 0; lane < LANES; lane++)
            lanes[lane] += values[i + lane];
    double sum = 0;
    for (; i < count; i++)
        sum += values[i];
    for (int lane = 0; lane < LANES; lane++)
        sum += lanes[lane];
    return sum;
}

Statistics heads_statistics(const Heads *heads, Job *job, size_t row, size_t count) {
    Statistics statistics = {.instructions = count};
    if (heads->has_core)
        statistics = statistics_of_outcomes(job_outcomes(job, row), count);
    if (taught(heads, PREDICTED_CYCLES))
        statistics_set_cycles(&statistics, sum_of(&job->columns[PREDICTED_CYCLES][row], count));
    for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
        if (metric_column(event) < PREDICTED_COUNT && taught(heads, metric_column(event)))
            statistics.counts[event] = sum_of(&job->columns[metric_column(event)][row], count);
    return statistics;
}
