/* Decides how closely each slice of a sampled trace is simulated.
 *
 * Every slice gets a known chance of reaching each level, set by how badly a regression has lately
 * predicted that level from the one below. The estimator weighs slices by those chances, so a poor
 * plan costs time or variance, but no bias. */
#pragma once
#include "base/random.h"
#include "simulate/regression.h"

/* Draws one slice at random from each run of slices whose chances sum to 1. */
typedef struct Lottery {
    double position, winner;
} Lottery;

typedef struct LevelPlan {
    Regression regression;
    Lottery lottery;
    double recent_square;           /* of the regression's errors, in cycles */
    double weight, errors, squares; /* sums over the whole run */
    double stretch;                 /* slices that one simulated slice may stand for */
} LevelPlan;

typedef struct Planner {
    LevelPlan level[DETAIL_COUNT];
    Random random;
    double tolerance;
    double expected_slices; /* 0 if unknown */
    double slices, cycles;  /* so far */
    int phases_seen;
    bool new_phase;
} Planner;

/* `rows` is 0 if unknown. */
void planner_init(Planner *planner, double tolerance, uint64_t rows, uint64_t seed);

/* Whether the core runs on the next slice. It is asked early, since the core needs a run-up. */
bool planner_wants_core(Planner *planner, double *chance);

/* Takes in a slice whose counters, and core's answer if any, are known. It may raise the slice to
 * DETAIL_NETWORK: the core's outcomes are still at hand, so that rolls nothing back. */
void planner_review(Planner *planner, Sample *sample);

/* Takes in the network's answer for an earlier slice. */
void planner_learn(Planner *planner, const Sample *sample);
