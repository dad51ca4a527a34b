/* Draws one unit at random from each run of units whose chances sum to 1. That spreads a sample
 * evenly over time, and no loop can keep in step with it. */
#pragma once
#include "base/random.h"

#include <stdbool.h>

typedef struct Lottery {
    double position, winner;
} Lottery;

static inline Lottery lottery_start(Random *random) {
    return (Lottery){.winner = random_uniform(random)};
}

/* Lowers `chance` to the exact one if the unit lies across two runs. */
static inline bool lottery_draw(Lottery *lottery, Random *random, double *chance) {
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
