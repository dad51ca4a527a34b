#include "simulate/sampling/level.h"

#include "base/util.h"

static Statistics plausible(Statistics statistics) {
    const double least_cpi = 1.0 / 16;
    for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
        statistics.counts[event] = MAX(statistics.counts[event], 0);
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        statistics.stack[cause] = MAX(statistics.stack[cause], 0);
    statistics.cycles = MAX(statistics.cycles, least_cpi * (double)statistics.instructions);
    return statistics;
}

/* A simulated unit stands for others that were only predicted, and so does its error. Returns what
 * it adds to the variance. */
static double charge_error(LevelEstimate *level, const Evidence *evidence, const Unit *unit) {
    Statistics miss = *unit->answer;
    Statistics predicted =
        plausible(regression_predict_without(&level->regression, evidence, &miss));
    statistics_add_share(&miss, &predicted, -1);
    statistics_add_share(&level->owed, &miss, unit->weight * (1 / unit->chance - 1));
    double cycles = unit->weight * miss.cycles / unit->chance;
    return (1 - unit->chance) * cycles * cycles;
}

/* The factor by which predictions that sum to `predicted` absorb what they can of `owed`. */
static double absorb(double predicted, double *owed, double most_lost) {
    if (predicted <= 0)
        return 1;
    double paid = MAX(*owed, -most_lost * predicted);
    *owed -= paid;
    return 1 + paid / predicted;
}

static void spread_errors(Statistics *owed, const Statistics *predicted, const Unit *units,
                          size_t count) {
    Statistics factor = {.cycles = absorb(predicted->cycles, &owed->cycles, 0.5)};
    for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
        factor.counts[event] = absorb(predicted->counts[event], &owed->counts[event], 1);
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        factor.stack[cause] = absorb(predicted->stack[cause], &owed->stack[cause], 1);

    for (const Unit *unit = units; unit < units + count; unit++) {
        if (unit->chance)
            continue;
        Statistics *answer = unit->answer;
        for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
            answer->counts[event] *= factor.counts[event];
        for (int cause = 0; cause < CAUSE_COUNT; cause++)
            answer->stack[cause] *= factor.stack[cause];
        statistics_set_cycles(answer, answer->cycles * factor.cycles);
    }
}

double level_complete(LevelEstimate *level, const Unit *units, size_t count,
                      EvidenceOf *evidence_of, const void *context) {
    Regression *regression = &level->regression;
    regression_age(regression);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < count; i++) {
            if (!units[i].chance || units[i].irregular)
                continue;
            Evidence evidence = evidence_of(context, i);
            if (pass == 0)
                regression_select(regression, &evidence);
            else
                regression_learn(regression, &evidence, units[i].answer);
        }
    }
    Statistics predicted = {0};
    double variance = 0;
    for (size_t i = 0; i < count; i++) {
        if (units[i].chance >= 1)
            continue;
        Evidence evidence = evidence_of(context, i);
        if (units[i].chance) {
            variance += charge_error(level, &evidence, &units[i]);
        } else {
            *units[i].answer = plausible(regression_predict(regression, &evidence));
            statistics_add_share(&predicted, units[i].answer, units[i].weight);
        }
    }
    spread_errors(&level->owed, &predicted, units, count);
    return variance;
}
