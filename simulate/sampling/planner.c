#include "simulate/sampling/planner.h"

#include "base/util.h"
#include "simulate/sampling/estimator.h"

#include <string.h>

typedef struct LevelRules {
    double root_cost;       /* square root of the time that a slice takes, in any unit */
    double novel_error;     /* assumed of code never seen, as a share of a mean slice's cycles */
    double most_doubt;      /* beyond it, a prediction is not trusted */
    double longest_stretch; /* keeps a random share simulated however good the regression looks */
} LevelRules;

static const LevelRules RULES[DETAIL_COUNT] = {
    [DETAIL_CORE] = {.root_cost = 1, .novel_error = 2, .most_doubt = 0.5, .longest_stretch = 40},
    [DETAIL_NETWORK] = {.root_cost = 1.5,
                        .novel_error = 0.4,
                        .most_doubt = 1.5,
                        .longest_stretch = 128},
};

static const double SURPRISE = 5;          /* an error of this many deviations */
static const double LEAST_SURPRISE = 0.02; /* and of this share of a mean slice's cycles */
static const double GROWTH = 2;            /* of the stretch, after a good prediction */

/* Of a fixed plan's slices, those that go on to the network however little it changes. */
static const double LEAST_FIXED_SHARE = 0.125;

enum { AGE_EVERY = 2048, HELD_AFTER_HAZARD = 8 }; /* slices */

static double novel_error(const Planner *planner, Detail detail) {
    return RULES[detail].novel_error * (detail == DETAIL_NETWORK ? planner->correction : 1);
}

void planner_init(Planner *planner, double tolerance, double correction, uint64_t rows,
                  uint64_t seed) {
    memset(planner, 0, sizeof *planner);
    planner->correction = correction;
    planner->random.state = hash_mix(seed);
    planner->tolerance = tolerance;
    planner->importance = 1;
    planner->expected_slices = (double)rows / SLICE_ROWS;
    regression_init(&planner->asked);
    for (Detail detail = DETAIL_CORE; detail < DETAIL_COUNT; detail++) {
        LevelPlan *level = &planner->level[detail];
        regression_init(&level->regression);
        risk_init(&level->risk);
        level->lottery = lottery_start(&planner->random);
        level->weight = level->stretch = 1;
        level->errors = novel_error(planner, detail) * SLICE_ROWS / 10;
        level->squares = level->errors * level->errors;
    }
    /* Its first answers come many slices late, and a small correction is not worth them all. */
    planner->level[DETAIL_NETWORK].stretch =
        1 / MAX(correction * correction, 1 / RULES[DETAIL_NETWORK].longest_stretch);
}

static double mean_cycles(const Planner *planner) {
    return (planner->cycles + SLICE_ROWS) / (planner->slices + 1);
}

static double expected_square(const Planner *planner, Detail detail, const Sample *code) {
    return risk_of(&planner->level[detail].risk, code,
                   novel_error(planner, detail) * mean_cycles(planner));
}

/* Holding a short run to a long one's tolerance would leave little of it to sample. */
double tolerance_for(double asked, double rows) {
    double shortness = DEFAULT_TOLERANCE_ROWS / rows;
    return asked > 0 ? asked : DEFAULT_TOLERANCE * (shortness > 1 ? MIN(cbrt(shortness), 4) : 1);
}

/* Neyman's allocation: the cheapest chances that meet the tolerance are in proportion to a slice's
 * expected error and its importance, over the root of its cost. */
static double chance_for(const Planner *planner, Detail detail, const Sample *code) {
    double slices = planner->expected_slices > 0 ? planner->expected_slices
                                                 : planner->slices_before + planner->slices + 1;
    double allowed = tolerance_for(planner->tolerance, slices * SLICE_ROWS) / DEVIATIONS_FOR_90 *
                     mean_cycles(planner);
    double variance = allowed * allowed * slices;
    double effort = 0;
    for (Detail each = DETAIL_CORE; each < DETAIL_COUNT; each++) {
        const LevelPlan *level = &planner->level[each];
        effort += level->errors / level->weight * RULES[each].root_cost;
        variance += level->squares / level->weight;
    }
    double error = sqrt(expected_square(planner, detail, code));
    double chance = error / RULES[detail].root_cost * effort / variance;
    /* Even a slice that stands for few others teaches the regressions. */
    const double least_importance = 0.25;
    return MAX(planner->importance, least_importance) *
           MAX(chance, 1 / planner->level[detail].stretch);
}

void planner_fix(Planner *planner, double slices, uint64_t rows) {
    planner->fixed_chance = MIN(slices * SLICE_ROWS / (double)MAX(rows, 1), 1);
    planner->fixed_draws[1] = 1;
}

/* Cold caches make the first slices unlike the rest, so their chances are higher. */
static bool draw_fixed(Planner *planner, double *chance) {
    const double cold_slices = 2;
    *chance = MAX(planner->fixed_chance, cold_slices / (cold_slices + planner->slices));
    bool drawn = lottery_draw(&planner->level[DETAIL_CORE].lottery, &planner->random, chance);
    planner->fixed_draws[0] = planner->fixed_draws[1];
    planner->fixed_draws[1] = drawn ? *chance : 0;
    return drawn;
}

bool planner_wants_core(Planner *planner, const Sample *code, bool must, double *chance) {
    must |= planner->held > 0;
    planner->held -= planner->held > 0;
    if (planner->fixed_chance) {
        bool drawn = draw_fixed(planner, chance);
        *chance = must ? 1 : *chance;
        return drawn || must;
    }
    *chance = 1;
    if (!must && !planner->new_phase)
        *chance =
            fmax(chance_for(planner, DETAIL_CORE, code), chance_for(planner, DETAIL_NETWORK, code));
    return lottery_draw(&planner->level[DETAIL_CORE].lottery, &planner->random, chance);
}

static void learn(Planner *planner, const Sample *sample, Detail detail) {
    LevelPlan *level = &planner->level[detail];
    Evidence evidence = sample_evidence(sample, detail);
    double square = regression_learn(&level->regression, &evidence, &sample->answer[detail]);
    double usual = fmax(expected_square(planner, detail, sample), level->squares / level->weight);
    if (sqrt(square) > fmax(SURPRISE * sqrt(usual), LEAST_SURPRISE * mean_cycles(planner)))
        level->stretch = 1;
    else
        level->stretch = MIN(level->stretch * GROWTH, RULES[detail].longest_stretch);

    risk_learn(&level->risk, sample, square);
    double risk = risk_of(&level->risk, sample, 0);
    double weight = 1 / sample->chance[detail];
    level->weight += weight;
    level->errors += weight * sqrt(risk);
    level->squares += weight * risk;
}

static void consider_network(Planner *planner, Sample *sample) {
    Evidence evidence = sample_evidence(sample, DETAIL_NETWORK);
    double chance = chance_for(planner, DETAIL_NETWORK, sample) / sample->chance[DETAIL_CORE];
    /* What is unknown of the network matters only as far as its correction is kept. */
    double stake = planner->correction * planner->correction;
    if (stake * regression_doubt(&planner->asked, &evidence) > RULES[DETAIL_NETWORK].most_doubt)
        chance = 1;
    else if (planner->new_phase)
        chance = MAX(chance, stake);
    planner->new_phase = false;
    if (lottery_draw(&planner->level[DETAIL_NETWORK].lottery, &planner->random, &chance)) {
        sample->detail = DETAIL_NETWORK;
        regression_learn(&planner->asked, &evidence, &evidence.guess);
    }
    sample->chance[DETAIL_NETWORK] = sample->chance[DETAIL_CORE] * chance;
}

static void follow_fixed_plan(Planner *planner, Sample *sample) {
    planner->slices++;
    double share = MAX(planner->correction * planner->correction, LEAST_FIXED_SHARE);
    if (planner->fixed_draws[0] &&
        lottery_draw(&planner->level[DETAIL_NETWORK].lottery, &planner->random, &share))
        sample->detail = DETAIL_NETWORK;
    sample->chance[DETAIL_NETWORK] = planner->fixed_draws[0] * share;
}

void planner_review(Planner *planner, Sample *sample) {
    if (sample->phase >= planner->phases_seen) {
        planner->phases_seen = sample->phase + 1;
        planner->new_phase = true;
    }
    if (sample->hazardous)
        planner->held = HELD_AFTER_HAZARD;
    if (planner->fixed_chance) {
        follow_fixed_plan(planner, sample);
        return;
    }
    LevelPlan *core = &planner->level[DETAIL_CORE];
    if (sample->detail == DETAIL_COUNTERS) {
        /* The caches have moved on, so a doubtful slice is patched: those after it are run. */
        Evidence evidence = sample_evidence(sample, DETAIL_CORE);
        if (regression_doubt(&core->regression, &evidence) > RULES[DETAIL_CORE].most_doubt)
            core->stretch = 1;
    } else {
        planner->cycles += sample->answer[DETAIL_CORE].cycles / sample->chance[DETAIL_CORE];
        learn(planner, sample, DETAIL_CORE);
        consider_network(planner, sample);
    }
    if ((uint64_t)++planner->slices % AGE_EVERY == 0)
        for (Detail detail = DETAIL_CORE; detail < DETAIL_COUNT; detail++)
            regression_age(&planner->level[detail].regression);
}

void planner_learn(Planner *planner, const Sample *sample) {
    if (!planner->fixed_chance)
        learn(planner, sample, DETAIL_NETWORK);
}
