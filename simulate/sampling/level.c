#include "simulate/sampling/level.h"

#include "base/util.h"

#include <math.h>
#include <stdlib.h>

static Statistics plausible(Statistics statistics) {
    const double least_cpi = 1.0 / 16;
    for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
        statistics.counts[event] = MAX(statistics.counts[event], 0);
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        statistics.stack[cause] = MAX(statistics.stack[cause], 0);
    statistics.cycles = MAX(statistics.cycles, least_cpi * (double)statistics.instructions);
    return statistics;
}

/* A unit's inputs as shares of their sum, so that like units lie near each other. */
typedef struct Profile {
    float shares[EVIDENCE_INPUTS];
} Profile;

/* A simulated unit, and the regression's error had it never learnt that unit. */
typedef struct Witness {
    Profile profile;
    Statistics miss;
} Witness;

static Profile profile_of(const Evidence *evidence) {
    double sum = 1;
    for (int i = 0; i < EVIDENCE_INPUTS; i++)
        sum += fabs(evidence->inputs[i]);
    Profile profile;
    for (int i = 0; i < EVIDENCE_INPUTS; i++)
        profile.shares[i] = (float)evidence->inputs[i] * (float)(1 / sum);
    return profile;
}

/* From 1 for the same profile down to 0. */
static double likeness(const Profile *a, const Profile *b) {
    enum { LANES = 8 };
    _Static_assert(EVIDENCE_INPUTS % LANES == 0, "whole lanes");
    const float reach = 0.5F;
    float sums[LANES] = {0}, distance = 0;
    for (int first = 0; first < EVIDENCE_INPUTS; first += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += fabsf(a->shares[first + lane] - b->shares[first + lane]);
    for (int lane = 0; lane < LANES; lane++)
        distance += sums[lane];
    float nearness = MAX(1 - distance / reach, 0);
    return nearness * nearness;
}

/* No linear rule fits every phase, and its errors persist. So a prediction is moved by the errors
 * on like units that are near in time. `next` is the first witness from the unit's place on, and is
 * left out if it is the unit itself. */
static void correct_locally(const Witness *witnesses, size_t count, size_t next, bool is_next,
                            const Profile *profile, Statistics *predicted) {
    enum { NEIGHBOURS = 8 }; /* on each side */
    const double shrinkage = 0.5;
    size_t first = next - MIN(next, NEIGHBOURS), end = MIN(next + is_next + NEIGHBOURS, count);
    double weights[2 * NEIGHBOURS + 1], sum = shrinkage;
    for (size_t i = first; i < end; i++) {
        double places = i < next ? (double)(next - 1 - i) : (double)(i - next) - is_next;
        sum += weights[i - first] =
            is_next && i == next ? 0 : likeness(profile, &witnesses[i].profile) / (1 + places / 2);
    }
    for (size_t i = first; i < end; i++)
        if (weights[i - first] > 0)
            statistics_add_share(predicted, &witnesses[i].miss,
                                 weights[i - first] / sum * (double)predicted->instructions /
                                     (double)witnesses[i].miss.instructions);
}

/* A simulated unit stands for others that were only predicted, and so does its error. Returns what
 * it adds to the variance. */
static double charge_error(LevelEstimate *level, const Unit *unit, const Statistics *predicted) {
    Statistics miss = *unit->answer;
    statistics_add_share(&miss, predicted, -1);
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

static bool is_witness(const Unit *unit) {
    return unit->chance && !unit->irregular;
}

/* Fits the regression to the simulated units, and lists them. */
static void fit(Regression *regression, const Units *units, Witness *witness) {
    enum { SELECT, LEARN, TEST };
    regression_age(regression);
    for (int pass = SELECT; pass <= TEST; pass++) {
        for (size_t i = 0; i < units->count; i++) {
            if (!is_witness(&units->list[i]))
                continue;
            Evidence evidence = units->evidence_of(units->context, i);
            const Statistics *answer = units->list[i].answer;
            if (pass == SELECT) {
                regression_select(regression, &evidence);
            } else if (pass == LEARN) {
                regression_learn(regression, &evidence, answer);
            } else {
                Statistics predicted = regression_predict_without(regression, &evidence, answer);
                *witness = (Witness){profile_of(&evidence), *answer};
                statistics_add_share(&witness++->miss, &predicted, -1);
            }
        }
    }
}

bool level_complete(LevelEstimate *level, const Units *units, double *variance, Error *error) {
    size_t count = 0;
    for (size_t i = 0; i < units->count; i++)
        count += is_witness(&units->list[i]);
    Witness *witnesses = allocate(count + 1, sizeof *witnesses, error);
    if (!witnesses)
        return false;
    fit(&level->regression, units, witnesses);
    Statistics all_predicted = {0};
    for (size_t i = 0, next = 0; i < units->count; next += is_witness(&units->list[i++])) {
        const Unit *unit = &units->list[i];
        if (unit->chance >= 1)
            continue;
        Statistics predicted;
        Profile profile = witnesses[next].profile;
        if (unit->chance) {
            predicted = *unit->answer;
            statistics_add_share(&predicted, &witnesses[next].miss, -1);
        } else {
            Evidence evidence = units->evidence_of(units->context, i);
            predicted = regression_predict(&level->regression, &evidence);
            profile = profile_of(&evidence);
        }
        correct_locally(witnesses, count, next, unit->chance > 0, &profile, &predicted);
        predicted = plausible(predicted);
        if (unit->chance) {
            *variance += charge_error(level, unit, &predicted);
        } else {
            *unit->answer = predicted;
            statistics_add_share(&all_predicted, &predicted, unit->weight);
        }
    }
    free(witnesses);
    spread_errors(&level->owed, &all_predicted, units->list, units->count);
    return true;
}
