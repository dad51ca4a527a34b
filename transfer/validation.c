#include "transfer/validation.h"

#include "base/util.h"

/* A sample of windows misses a trace's total by more than a good core does, but tells well what the
 * network adds to the core. So that alone is taken from the sample. */
static void extend_to_whole_trace(const Source *source, Score *sum) {
    double scale = source->core.cycles / sum->core[METRIC_CYCLES];
    for (int m = 0; m < MAIN_METRICS; m++) {
        sum->predicted[m] = source->core.counts[m] + scale * (sum->predicted[m] - sum->core[m]);
        sum->core[m] = source->core.counts[m];
        sum->truth[m] = source->truth.counts[m];
    }
}

SourceScore validation_sum_source(const Examples *examples, const Score *scores,
                                  const float shrinkage[MAIN_METRICS], size_t *at) {
    SourceScore result = {0};
    Score *sum = &result.score;
    const Source *source = examples->windows[*at].source;
    for (; *at < examples->window_count && examples->windows[*at].source == source; ++*at) {
        const Score *score = &scores[*at];
        result.windows += score->loss != 0;
        sum->loss += score->loss;
        for (int m = 0; m < MAIN_METRICS; m++) {
            sum->predicted[m] += score->predicted[m];
            sum->truth[m] += score->truth[m];
            sum->core[m] += score->core[m];
        }
    }
    if (examples->whole_programs_held_out && sum->core[METRIC_CYCLES] > 0)
        extend_to_whole_trace(source, sum);
    for (int m = 0; m < MAIN_METRICS; m++)
        sum->predicted[m] += shrinkage[m] * (sum->core[m] - sum->predicted[m]);
    return result;
}

bool validation_summarise(const Examples *examples, const Score *scores,
                          const float shrinkage[MAIN_METRICS], Validation *validation,
                          Error *error) {
    (void)error;
    Validation result = {0};
    double totals[MAIN_METRICS] = {0};
    size_t scored = 0;
    for (size_t at = 0; at < examples->window_count;) {
        unsigned labels = examples->windows[at].source->labels;
        SourceScore each = validation_sum_source(examples, scores, shrinkage, &at);
        const Score *sum = &each.score;
        scored += each.windows;
        result.loss += sum->loss;
        if (sum->truth[METRIC_CYCLES] == 0)
            continue;
        for (int m = 0; m < MAIN_METRICS; m++) {
            double unit = m == METRIC_CYCLES ? sum->truth[m] : 1;
            result.error[m] +=
                labels & METRICS[m].label ? fabs(sum->predicted[m] - sum->truth[m]) / unit : 0;
            totals[m] += labels & METRICS[m].label ? sum->truth[m] / unit : 0;
        }
        double ratio = MAX(sum->predicted[METRIC_CYCLES], 1) / sum->truth[METRIC_CYCLES];
        result.worst = MAX(result.worst, 100 * fabs(ratio - 1));
    }
    result.loss /= (double)MAX(scored, 1);
    for (int m = 0; m < MAIN_METRICS; m++)
        result.error[m] = totals[m] > 0 ? 100 * result.error[m] / totals[m] : NAN;
    *validation = result;
    return true;
}

/* It stops short of 1: a few programs left out cannot show that a head is of no use on any. */
bool validation_choose_shrinkage(const Examples *examples, const Score *scores, float inertia,
                                 float shrinkage[MAIN_METRICS], Error *error) {
    enum { STEPS = 8, MOST_STEPS = 6 };
    Validation validation;
    if (!validation_summarise(examples, scores, shrinkage, &validation, error))
        return false;
    double least[MAIN_METRICS];
    for (int m = 0; m < MAIN_METRICS; m++)
        least[m] = (1 - inertia) * validation.error[m];
    for (int step = 0; step <= MOST_STEPS; step++) {
        float trial[MAIN_METRICS];
        for (int m = 0; m < MAIN_METRICS; m++)
            trial[m] = (float)step / STEPS;
        if (!validation_summarise(examples, scores, trial, &validation, error))
            return false;
        for (int m = 0; m < MAIN_METRICS; m++)
            if (validation.error[m] < least[m]) {
                least[m] = validation.error[m];
                shrinkage[m] = trial[m];
            }
    }
    return true;
}
