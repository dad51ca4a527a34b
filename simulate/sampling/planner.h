/* Decides how closely each slice of a sampled trace is simulated.
 *
 * Every slice gets a known chance of reaching each level, set by how badly a regression has
 * predicted that level from the one below. The estimator weighs slices by those chances, so a poor
 * plan costs time or variance, but no bias. */
#pragma once
#include "base/random.h"
#include "simulate/sampling/regression.h"
#include "simulate/sampling/risk.h"

/* Shorter runs widen it by the cube root of their shortness, up to four times. */
#define DEFAULT_TOLERANCE 0.005
enum { DEFAULT_TOLERANCE_ROWS = 100000000 };

/* Draws one slice at random from each run of slices whose chances sum to 1. */
typedef struct Lottery {
    double position, winner;
} Lottery;

typedef struct LevelPlan {
    Regression regression;
    Risk risk;
    Lottery lottery;
    double weight, errors, squares; /* sums of the risks over the whole run */
    /* Slices that one simulated slice may stand for. It grows while confidence holds. */
    double stretch;
} LevelPlan;

/* Slices that were chosen beforehand, by their ascending numbers among those counted. */
typedef struct FixedPlan {
    const uint64_t *slices;
    size_t count;
} FixedPlan;

enum { MOST_PLANNED = 128 };

/* A design's answers for such slices, and the events that warming counts in them and in all. */
typedef struct PlannedSlices {
    size_t count;
    Statistics answers[MOST_PLANNED], events[MOST_PLANNED], all_events;
} PlannedSlices;

typedef struct Planner {
    FixedPlan fixed; /* if it has slices, these alone go to the network; what is left of it */
    LevelPlan level[DETAIL_COUNT];
    /* The slices sent to the network, for the confidence test: their answers come much later. */
    Regression asked;
    Random random;
    double tolerance;       /* 0 for the default */
    double expected_slices; /* 0 if unknown */
    double slices_before;   /* simulated in full before sampling began */
    double slices, cycles;  /* so far */
    int phases_seen;
    bool new_phase;
    int held;         /* so many more slices all go to the core */
    bool never_warms; /* the core runs on every slice */
} Planner;

/* `rows` is 0 if unknown. */
void planner_init(Planner *planner, double tolerance, uint64_t rows, uint64_t seed);

/* Whether the core runs on the next slice, which runs code like `code`'s. It is asked a slice
 * early, since the core needs a run-up. */
bool planner_wants_core(Planner *planner, const Sample *code, double *chance);

/* Takes in a slice whose counters, and core's answer if any, are known. It may raise the slice to
 * DETAIL_NETWORK, which costs no rollback since the core's outcomes are still at hand. */
void planner_review(Planner *planner, Sample *sample);

/* Takes in the network's answer for an earlier slice. */
void planner_learn(Planner *planner, const Sample *sample);

/* Chooses about `wanted` slices where all are known beforehand. Each of `chances` starts as the
 * error expected of a slice, in any unit, and ends as its chance if it is chosen, and else as 0. */
void planner_choose(double *chances, size_t count, size_t wanted);
