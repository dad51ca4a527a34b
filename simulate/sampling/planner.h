/* Decides how closely each slice of a sampled trace is simulated.
 *
 * Every slice gets a known chance of reaching each level, set by how badly a regression has
 * predicted that level from the one below. The estimator weighs slices by those chances, so a poor
 * plan costs time or variance, but no bias. */
#pragma once
#include "simulate/sampling/lottery.h"
#include "simulate/sampling/regression.h"
#include "simulate/sampling/risk.h"

/* Shorter runs widen it by the cube root of their shortness, up to four times. */
#define DEFAULT_TOLERANCE 0.005
enum { DEFAULT_TOLERANCE_ROWS = 100000000 };

/* `asked` is 0 for the default. */
double tolerance_for(double asked, double rows);

typedef struct LevelPlan {
    Regression regression;
    Risk risk;
    Lottery lottery;
    double weight, errors, squares; /* sums of the risks over the whole run */
    /* Slices that one simulated slice may stand for. It grows while confidence holds. */
    double stretch;
} LevelPlan;

typedef struct Planner {
    LevelPlan level[DETAIL_COUNT];
    /* The slices sent to the network, for the confidence test: their answers come much later. */
    Regression asked;
    Random random;
    double tolerance; /* 0 for the default */
    double correction;
    double expected_slices; /* 0 if unknown */
    double slices_before;   /* simulated in full before sampling began */
    double importance;      /* the rows that a slice now stands for, over the mean of that */
    double slices, cycles;  /* so far */
    int phases_seen;
    bool new_phase;
    int held; /* so many more slices all go to the core */
    /* If not 0, every slice has this chance of the core, whatever the design. */
    double fixed_chance, fixed_draws[2]; /* this slice's chance and the next's, or 0 if not drawn */
} Planner;

/* `correction` is the share of the network's that the model keeps. `rows` is 0 if unknown. */
void planner_init(Planner *planner, double tolerance, double correction, uint64_t rows,
                  uint64_t seed);

/* Chooses about `slices` of these rows, by the seed alone. */
enum { SKETCH_SLICES = 120 };
void planner_fix(Planner *planner, double slices, uint64_t rows);

/* Whether the core runs on the next slice, which runs code like `code`'s. It is asked a slice
 * early, since the core needs a run-up. */
bool planner_wants_core(Planner *planner, const Sample *code, bool must, double *chance);

/* Takes in a slice whose counters, and core's answer if any, are known. It may raise the slice to
 * DETAIL_NETWORK, which costs no rollback since the core's outcomes are still at hand. */
void planner_review(Planner *planner, Sample *sample);

/* Takes in the network's answer for an earlier slice. */
void planner_learn(Planner *planner, const Sample *sample);
