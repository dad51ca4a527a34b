#include "simulate/planner.h"

#include "base/util.h"
#include "simulate/estimator.h"

#include <string.h>

typedef struct LevelRules {
    double root_cost;       /* square root of the time that a slice takes, in any unit */
    double first_error;     /* assumed until errors have been seen, as a share of the cycles */
    double longest_stretch; /* keeps a random share simulated however good the regression looks */
} LevelRules;

static const LevelRules RULES[DETAIL_COUNT] = {
    [DETAIL_CORE] = {.root_cost = 1, .first_error = 0.2, .longest_stretch = 32},
    [DETAIL_NETWORK] = {.root_cost = 1.8, .first_error = 0.05, .longest_stretch = 128},
};

static const double MOST_DOUBT = 2;      /* beyond it, a prediction is not trusted */
static const double SURPRISE = 4;        /* an error of this many deviations */
static const double RECENT_SHARE = 0.05; /* of each new error in the recent mean */
static const double GROWTH = 2;          /* of the stretch, after a good prediction */

enum { AGE_EVERY = 2048 };

void planner_init(Planner *planner, double tolerance, uint64_t rows, uint64_t seed) {
    memset(planner, 0, sizeof *planner);
    planner->random.state = hash_mix(seed);
    planner->tolerance = tolerance;
    planner->expected_slices = (double)rows / SLICE_ROWS;
    for (Detail detail = DETAIL_CORE; detail < DETAIL_COUNT; detail++) {
        LevelPlan *level = &planner->level[detail];
        double error = RULES[detail].first_error * SLICE_ROWS;
        regression_init(&level->regression);
        level->lottery.winner = random_uniform(&planner->random);
        level->weight = level->stretch = 1;
        level->errors = error;
        level->squares = level->recent_square = error * error;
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

/* Neyman's allocation: the cheapest chances that meet the tolerance are in proportion to a level's
 * error, over the root of its cost. */
static double chance_for(const Planner *planner, Detail detail) {
    double slices = planner->expected_slices ? planner->expected_slices : planner->slices + 1;
    double mean_cycles = (planner->cycles + SLICE_ROWS) / (planner->slices + 1);
    double allowed = planner->tolerance / DEVIATIONS_FOR_90 * mean_cycles;
    double variance = allowed * allowed * slices;
    double effort = 0;
    for (Detail each = DETAIL_CORE; each < DETAIL_COUNT; each++) {
        const LevelPlan *level = &planner->level[each];
        effort += level->errors / level->weight * RULES[each].root_cost;
        variance += level->squares / level->weight;
    }
    const LevelPlan *level = &planner->level[detail];
    double chance = sqrt(level->recent_square) / RULES[detail].root_cost * effort / variance;
    return MAX(chance, 1 / level->stretch);
}

bool planner_wants_core(Planner *planner, double *chance) {
    *chance = MAX(chance_for(planner, DETAIL_CORE), chance_for(planner, DETAIL_NETWORK));
    if (planner->new_phase)
        *chance = 1;
    return draw(&planner->level[DETAIL_CORE].lottery, &planner->random, chance);
}

static void learn(Planner *planner, const Sample *sample, Detail detail) {
    LevelPlan *level = &planner->level[detail];
    Evidence evidence = sample_evidence(sample, detail);
    const Statistics *answer = &sample->answer[detail];
    double error = answer->cycles - regression_predict(&level->regression, &evidence).cycles;
    double square = error * error / (1 + regression_doubt(&level->regression, &evidence));
    regression_learn(&level->regression, &evidence, answer);

    double usual = MAX(level->recent_square, level->squares / level->weight);
    if (square > SURPRISE * SURPRISE * usual)
        level->stretch = 1;
    else
        level->stretch = MIN(level->stretch * GROWTH, RULES[detail].longest_stretch);

    double weight = 1 / sample->chance[detail];
    level->recent_square += RECENT_SHARE * (square - level->recent_square);
    level->weight += weight;
    level->errors += weight * sqrt(level->recent_square);
    level->squares += weight * level->recent_square;
}

static void consider_network(Planner *planner, Sample *sample) {
    LevelPlan *level = &planner->level[DETAIL_NETWORK];
    Evidence evidence = sample_evidence(sample, DETAIL_NETWORK);
    double chance = chance_for(planner, DETAIL_NETWORK) / sample->chance[DETAIL_CORE];
    if (planner->new_phase || regression_doubt(&level->regression, &evidence) > MOST_DOUBT)
        chance = 1;
    if (draw(&level->lottery, &planner->random, &chance)) {
        sample->detail = DETAIL_NETWORK;
        planner->new_phase = false;
        /* Doubt needs no answer, so it falls at once; the answer comes many slices later. */
        regression_learn(&level->regression, &evidence, &evidence.guess);
    }
    sample->chance[DETAIL_NETWORK] = sample->chance[DETAIL_CORE] * chance;
}

void planner_review(Planner *planner, Sample *sample) {
    if (sample->phase >= planner->phases_seen) {
        planner->phases_seen = sample->phase + 1;
        planner->new_phase = true;
    }
    LevelPlan *core = &planner->level[DETAIL_CORE];
    if (sample->detail == DETAIL_COUNTERS) {
        /* The caches have moved on, so a doubtful slice is patched: those after it are run. */
        Evidence evidence = sample_evidence(sample, DETAIL_CORE);
        if (regression_doubt(&core->regression, &evidence) > MOST_DOUBT)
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
