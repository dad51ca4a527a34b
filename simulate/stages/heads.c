#include "simulate/stages/heads.h"

#include "base/util.h"
#include "simulate/stages/cores.h"

static double kept_correction(const Model *model, const Design *design) {
    Design own = cores_own_design(model, design);
    const float *shrinkage = model_shrinkage(model_info(model), design_needs_cycle_core(&own));
    float least = 1;
    for (Metric metric = 0; metric < MAIN_METRICS; metric++)
        least = MIN(least, shrinkage[metric]);
    return 1 - least;
}

Heads heads_for(const Model *model, const Design *design) {
    if (!model)
        return (Heads){.has_core = true};
    return (Heads){.taught = model_info(model)->labels,
                   .correction = kept_correction(model, design),
                   .has_core = true,
                   .has_context = model_info(model)->features & FEATURE_DESIGN_CONTEXT,
                   .has_observations = model_info(model)->features & FEATURES_OBSERVED,
                   .knows_lines = model_info(model)->features & FEATURE_DESIGN_CONTEXT &&
                                  cores_own_design(model, design).core.line_operations,
                   .has_familiar = cores_need_familiar(model, design)};
}

static bool taught(const Heads *heads, Metric metric) {
    return heads->taught & METRICS[metric].label && metric_column(metric) < PREDICTED_COUNT;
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

static void copy_core(const Heads *heads, const Stretch *stretch) {
    float *const *columns = stretch->predictions.column;
#pragma GCC unroll 8 /* so that each copy of the loop knows its metric */
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        if (taught(heads, metric) || metric_column(metric) == PREDICTED_COUNT)
            continue;
        for (size_t row = 0; row < stretch->count; row++)
            columns[metric_column(metric)][row] =
                (float)outcome_count(&stretch->outcomes[row], metric);
    }
    if (taught(heads, METRIC_CYCLES) && !heads->has_familiar)
        return;
    for (size_t row = 0; row < stretch->count; row++) {
        columns[PREDICTED_FETCH_LATENCY][row] = (float)stretch->outcomes[row].fetch_step;
        columns[PREDICTED_EXECUTION_LATENCY][row] = stretch->outcomes[row].latency;
    }
}

static void run_network(const Heads *heads, Network *network, const Stretch *stretch) {
    Predictions wanted = stretch->predictions;
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        if (!taught(heads, metric) && metric_column(metric) < PREDICTED_COUNT)
            wanted.column[metric_column(metric)] = NULL;
    if (!taught(heads, METRIC_CYCLES) || !heads->every_column)
        wanted.column[PREDICTED_FETCH_LATENCY] = wanted.column[PREDICTED_EXECUTION_LATENCY] = NULL;
    size_t lead = MIN(stretch->lead, (size_t)NETWORK_LEAD);
    const Outcome *seen = heads->has_familiar ? stretch->familiar : stretch->outcomes;
    NetworkInputs inputs = {.features = stretch->features - lead,
                            .outcomes = heads->has_context ? seen - lead : NULL};
    if (!heads->has_observations) {
        network_predict(network, inputs.features, inputs.outcomes, lead, stretch->count, &wanted);
        return;
    }
    inputs.observations = stretch->observations - lead;
    network_predict_observed(network, &inputs, lead, stretch->count, &wanted);
}

/* A head gives a row one miss at most, and has seen few or none of these instructions. */
static void trust_core_on_line_operations(const Heads *heads, const Stretch *stretch) {
    const Outcome *seen = heads->has_familiar ? stretch->familiar : stretch->outcomes;
    for (size_t row = 0; row < stretch->count; row++) {
        if (!(stretch->rows[row].site->decoded.traits & (WARM_TRAITS | INSN_UNTAUGHT_VECTOR)) &&
            !seen[row].more_lines)
            continue;
        for (Metric metric = 0; metric < MAIN_METRICS; metric++)
            if (taught(heads, metric))
                stretch->predictions.column[metric_column(metric)][row] =
                    (float)outcome_count(&seen[row], metric);
    }
}

/* Moves a slice's prediction from the familiar core to the design's own. What the own core adds is
 * added whole, and what it saves is saved in proportion, so the result is never negative and never
 * falls as the own core's count grows. The rows share it as they share the own core's. */
static void carry_over(const Heads *heads, const Stretch *stretch, size_t from, size_t count) {
    Statistics own = statistics_of_outcomes(stretch->outcomes + from, count);
    Statistics familiar = statistics_of_outcomes(stretch->familiar + from, count);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        double has = own.counts[metric], had = familiar.counts[metric];
        if (has == had || !taught(heads, metric))
            continue;
        float *column = stretch->predictions.column[metric_column(metric)] + from;
        double predicted = sum_of(column, count);
        double scale = has < had ? predicted / had : (predicted + has - had) / has;
        for (size_t i = 0; i < count; i++)
            column[i] = (float)(scale * outcome_count(&stretch->outcomes[from + i], metric));
    }
}

void heads_predict(const Heads *heads, Network *network, const Stretch *stretch) {
    if (network)
        run_network(heads, network, stretch);
    if (heads->knows_lines)
        trust_core_on_line_operations(heads, stretch);
    for (size_t from = 0; heads->has_familiar && from < stretch->count; from += SLICE_ROWS)
        carry_over(heads, stretch, from, MIN(stretch->count - from, (size_t)SLICE_ROWS));
    if (heads->every_column && heads->has_core)
        copy_core(heads, stretch);
}

Statistics heads_statistics(const Heads *heads, const Stretch *stretch) {
    Statistics statistics = {.instructions = stretch->count};
    if (heads->has_core)
        statistics = statistics_of_outcomes(stretch->outcomes, stretch->count);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        if (taught(heads, metric))
            statistics.counts[metric] =
                sum_of(stretch->predictions.column[metric_column(metric)], stretch->count);
    if (taught(heads, METRIC_CYCLES))
        statistics_set_cycles(&statistics, statistics.cycles);
    return statistics;
}
