/* One two-bit counter per branch address: gem5's LocalBP. */
#include "uarch/predictor.h"

enum { COUNTERS = 1024 };

static uint8_t *counter_of(void *state, const Branch *branch) {
    return (uint8_t *)state + branch->pc / 4 % COUNTERS;
}

static Direction predict(void *state, Branch *branch) {
    return counter_direction(*counter_of(state, branch));
}

static void learn(void *state, const Branch *branch) {
    counter_learn(counter_of(state, branch), branch->taken);
}

const Predictor predictor_local = {.state_bytes = COUNTERS, .predict = predict, .learn = learn};
