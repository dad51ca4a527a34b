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

static const double SURPRISE = 5; /* an error of this many deviations */
static const double GROWTH = 2;   /* of the stretch, after a good prediction */

enum { AGE_EVERY = 2048, HELD_AFTER_HAZARD = 8 }; /* slices */

void planner_init(Planner *planner, double tolerance, uint64_t rows, uint64_t seed) {
    memset(planner, 0, sizeof *planner);
    planner->random.state = hash_mix(seed);
    planner->tolerance = tolerance;
    planner->expected_slices = (double)rows / SLICE_ROWS;
    regression_init(&planner->asked);
    for (Detail detail = DETAIL_CORE; detail < DETAIL_COUNT; detail++) {
        LevelPlan *level = &planner->level[detail];
        regression_init(&level->regression);
        risk_init(&level->risk);
        level->lottery.winner = random_uniform(&planner->random);
        level->weight = level->stretch = 1;
        level->errors = RULES[detail].novel_error * SLICE_ROWS / 10;
        level->squares = level->errors * level->errors;
    }
}

/* Lowers `chance` to the exact one if the slice lies across two runs. */
static bool draw(Lottery *lottery, Random *random, double *chance) {
    if (*chance >= 1) {
        *chance = 1;
        return true;
    }
    double end = lottery->position + *chance;
    bool won = lottery->winner >= lottery->position && lottery->winner < end;
    if (end >= 1) {
        end -= 1;
        *chance -= (1 - lottery->position) * end;
        lottery->winner = random_uniform(random);
        won = won || lottery->winner < end;
    }
    lottery->position = end;
    return won;
}

static double mean_cycles(const Planner *planner) {
    return (planner->cycles + SLICE_ROWS) / (planner->slices + 1);
}

static double expected_square(const Planner *planner, Detail detail, const Sample *code) {
    return risk_of(&planner->level[detail].risk, code,
                   RULES[detail].novel_error * mean_cycles(planner));
}

/* Holding a short run to a long one's tolerance would leave little of it to sample. */
static double tolerance_for(const Planner *planner, double slices) {
    if (planner->tolerance > 0)
        return planner->tolerance;
    double shortness = DEFAULT_TOLERANCE_ROWS / (slices * SLICE_ROWS);
    return DEFAULT_TOLERANCE * (shortness > 1 ? MIN(cbrt(shortness), 4) : 1);
}

/* Neyman's allocation: the cheapest chances that meet the tolerance are in proportion to a slice's
 * expected error, over the root of its cost. */
static double chance_for(const Planner *planner, Detail detail, const Sample *code) {
    double slices = planner->expected_slices > 0 ? planner->expected_slices
                                                 : planner->slices_before + planner->slices + 1;
    double allowed = tolerance_for(planner, slices) / DEVIATIONS_FOR_90 * mean_cycles(planner);
    double variance = allowed * allowed * slices;
    double effort = 0;
    for (Detail each = DETAIL_CORE; each < DETAIL_COUNT; each++) {
        const LevelPlan *level = &planner->level[each];
        effort += level->errors / level->weight * RULES[each].root_cost;
        variance += level->squares / level->weight;
    }
    double error = sqrt(expected_square(planner, detail, code));
    double chance = error / RULES[detail].root_cost * effort / variance;
    return MAX(chance, 1 / planner->level[detail].stretch);
}

/* The plan's first two entries suffice, since only this slice and the next are asked about. */
static bool in_fixed_plan(const Planner *planner, uint64_t slice) {
    const FixedPlan *plan = &planner->fixed;
    return (plan->count > 0 && plan->slices[0] == slice) ||
           (plan->count > 1 && plan->slices[1] == slice);
}

bool planner_wants_core(Planner *planner, const Sample *code, double *chance) {
    bool must = planner->never_warms || planner->held;
    planner->held -= planner->held > 0;
    *chance = 1;
    if (planner->fixed.slices)
        return must || in_fixed_plan(planner, (uint64_t)planner->slices + 1);
    if (!must && !planner->new_phase)
        *chance =
            fmax(chance_for(planner, DETAIL_CORE, code), chance_for(planner, DETAIL_NETWORK, code));
    return draw(&planner->level[DETAIL_CORE].lottery, &planner->random, chance);
}

static void learn(Planner *planner, const Sample *sample, Detail detail) {
    LevelPlan *level = &planner->level[detail];
    Evidence evidence = sample_evidence(sample, detail);
    double square = regression_learn(&level->regression, &evidence, &sample->answer[detail]);
    double usual = fmax(expected_square(planner, detail, sample), level->squares / level->weight);
    if (square > SURPRISE * SURPRISE * usual)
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
    if (planner->new_phase ||
        regression_doubt(&planner->asked, &evidence) > RULES[DETAIL_NETWORK].most_doubt)
        chance = 1;
    if (draw(&planner->level[DETAIL_NETWORK].lottery, &planner->random, &chance)) {
        sample->detail = DETAIL_NETWORK;
        planner->new_phase = false;
        regression_learn(&planner->asked, &evidence, &evidence.guess);
    }
    sample->chance[DETAIL_NETWORK] = sample->chance[DETAIL_CORE] * chance;
}

static void follow_fixed_plan(Planner *planner, Sample *sample) {
    if (!in_fixed_plan(planner, (uint64_t)planner->slices++))
        return;
    sample->detail = DETAIL_NETWORK;
    sample->chance[DETAIL_NETWORK] = 1;
    planner->fixed.slices++;
    planner->fixed.count--;
}

void planner_review(Planner *planner, Sample *sample) {
    if (sample->phase >= planner->phases_seen) {
        planner->phases_seen = sample->phase + 1;
        planner->new_phase = true;
    }
    if (sample->hazardous)
        planner->held = HELD_AFTER_HAZARD;
    if (planner->fixed.slices) {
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
    learn(planner, sample, DETAIL_NETWORK);
}

/* Neyman's allocation again. A chance cannot pass 1, so each round hands the excess to the rest. */
static double chance_per_error(const double *errors, size_t count, size_t wanted) {
    for (double scale = 0;;) {
        double left = (double)wanted, sum = 0;
        for (size_t i = 0; i < count; i++) {
            left -= scale * errors[i] >= 1;
            sum += scale * errors[i] >= 1 ? 0 : errors[i];
        }
        if (sum <= 0 || left / sum <= scale)
            return scale;
        scale = left / sum;
    }
}

void planner_choose(double *chances, size_t count, size_t wanted) {
    Random random = {0};
    Lottery lottery = {.winner = random_uniform(&random)};
    double scale = chance_per_error(chances, count, wanted);
    for (size_t i = 0; i < count; i++) {
        chances[i] *= scale;
        if (!draw(&lottery, &random, &chances[i]))
            chances[i] = 0;
    }
}
