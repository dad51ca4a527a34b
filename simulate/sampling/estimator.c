#include "simulate/sampling/estimator.h"

#include "base/util.h"
#include "simulate/sampling/regression.h"

#include <stdlib.h>

enum { EPOCH_SLICES = 2048 };

/* What the predictions of one level still lack. It outlives an epoch that cannot absorb it. */
typedef struct LevelEstimate {
    Regression regression;
    Statistics owed;
} LevelEstimate;

struct Estimator {
    Intervals *intervals;
    LevelEstimate level[DETAIL_COUNT];
    double variance;
    size_t count;
    Sample samples[EPOCH_SLICES];
};

Estimator *estimator_create(Intervals *intervals, Error *error) {
    Estimator *estimator = allocate(1, sizeof *estimator, error);
    if (!estimator)
        return NULL;
    estimator->intervals = intervals;
    for (Detail detail = DETAIL_CORE; detail < DETAIL_COUNT; detail++)
        regression_init(&estimator->level[detail].regression);
    return estimator;
}

void estimator_free(Estimator *estimator) {
    free(estimator);
}

static Statistics plausible(Statistics statistics) {
    const double least_cpi = 1.0 / 16;
    for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
        statistics.counts[event] = MAX(statistics.counts[event], 0);
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        statistics.stack[cause] = MAX(statistics.stack[cause], 0);
    statistics.cycles = MAX(statistics.cycles, least_cpi * (double)statistics.instructions);
    return statistics;
}

/* A simulated slice stands for others that were only predicted, and so does its error. Returns
 * what it adds to the variance. */
static double charge_error(LevelEstimate *level, const Evidence *evidence, Statistics miss,
                           double chance) {
    Statistics predicted =
        plausible(regression_predict_without(&level->regression, evidence, &miss));
    statistics_add_share(&miss, &predicted, -1);
    statistics_add_share(&level->owed, &miss, 1 / chance - 1);
    return (1 - chance) / (chance * chance) * miss.cycles * miss.cycles;
}

/* The factor by which predictions that sum to `predicted` absorb what they can of `owed`. */
static double absorb(double predicted, double *owed, double most_lost) {
    if (predicted <= 0)
        return 1;
    double paid = MAX(*owed, -most_lost * predicted);
    *owed -= paid;
    return 1 + paid / predicted;
}

static void spread_errors(Estimator *estimator, Detail detail, const Statistics *predicted) {
    Statistics *owed = &estimator->level[detail].owed;
    Statistics factor = {.cycles = absorb(predicted->cycles, &owed->cycles, 0.5)};
    for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
        factor.counts[event] = absorb(predicted->counts[event], &owed->counts[event], 1);
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        factor.stack[cause] = absorb(predicted->stack[cause], &owed->stack[cause], 1);

    for (size_t i = 0; i < estimator->count; i++) {
        if (estimator->samples[i].detail >= detail)
            continue;
        Statistics *answer = &estimator->samples[i].answer[detail];
        for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
            answer->counts[event] *= factor.counts[event];
        for (int cause = 0; cause < CAUSE_COUNT; cause++)
            answer->stack[cause] *= factor.stack[cause];
        statistics_set_cycles(answer, answer->cycles * factor.cycles);
    }
}

/* Gives every slice of the epoch an answer at this level. */
static void complete_level(Estimator *estimator, Detail detail) {
    Regression *regression = &estimator->level[detail].regression;
    regression_age(regression);
    for (size_t i = 0; i < estimator->count; i++) {
        const Sample *sample = &estimator->samples[i];
        if (sample->detail >= detail) {
            Evidence evidence = sample_evidence(sample, detail);
            regression_learn(regression, &evidence, &sample->answer[detail]);
        }
    }
    Statistics predicted = {0};
    for (size_t i = 0; i < estimator->count; i++) {
        Sample *sample = &estimator->samples[i];
        if (sample->detail < detail) {
            Evidence evidence = sample_evidence(sample, detail);
            sample->answer[detail] = plausible(regression_predict(regression, &evidence));
            statistics_add(&predicted, &sample->answer[detail]);
        } else if (sample->chance[detail] < 1) {
            Evidence evidence = sample_evidence(sample, detail);
            estimator->variance += charge_error(&estimator->level[detail], &evidence,
                                                sample->answer[detail], sample->chance[detail]);
        }
    }
    spread_errors(estimator, detail, &predicted);
}

bool estimator_flush(Estimator *estimator, Error *error) {
    complete_level(estimator, DETAIL_CORE);
    complete_level(estimator, DETAIL_NETWORK);
    for (size_t i = 0; i < estimator->count; i++) {
        const Sample *sample = &estimator->samples[i];
        if (!intervals_add(estimator->intervals, &sample->answer[DETAIL_NETWORK], &sample->labelled,
                           sample->phase, error))
            return false;
    }
    estimator->count = 0;
    return true;
}

bool estimator_add(Estimator *estimator, const Sample *sample, Error *error) {
    estimator->samples[estimator->count++] = *sample;
    return estimator->count < EPOCH_SLICES || estimator_flush(estimator, error);
}

double estimator_variance(const Estimator *estimator) {
    return estimator->variance;
}

Statistics estimator_total(const Evidence *whole, const Evidence *evidence,
                           const Statistics *answers, const double *chances, size_t count) {
    LevelEstimate level = {0};
    regression_init(&level.regression);
    for (size_t i = 0; i < count; i++)
        regression_select(&level.regression, &evidence[i]);
    for (size_t i = 0; i < count; i++)
        regression_learn(&level.regression, &evidence[i], &answers[i]);
    Statistics total = regression_predict(&level.regression, whole);
    for (size_t i = 0; i < count; i++) {
        Statistics predicted = regression_predict(&level.regression, &evidence[i]);
        statistics_add_share(&total, &predicted, -1);
        statistics_add_share(&total, &answers[i], 1);
        charge_error(&level, &evidence[i], answers[i], chances[i]);
    }
    statistics_add_share(&total, &level.owed, 1);
    return plausible(total);
}
