/* Bi-mode (Lee, Chen and Mudge, 1997): a branch's bias picks one of two global-history tables. */
#include "uarch/predictor.h"

enum { ENTRIES = 1 << HISTORY_BITS };
enum { VOTE_BIAS = 1, VOTE_TAKEN = 2 };

typedef struct Bimode {
    uint8_t bias[ENTRIES];
    uint8_t tables[2][ENTRIES];
} Bimode;

static size_t history_index(const Branch *branch) {
    return (branch->pc / 4 ^ branch->history) % ENTRIES;
}

static Direction predict(void *state, Branch *branch) {
    const Bimode *bimode = state;
    uint8_t chooser = bimode->bias[branch->pc / 4 % ENTRIES];
    size_t index = history_index(branch);
    bool bias = chooser >> 1;
    Direction direction = counter_direction(bimode->tables[bias][index]);
    branch->votes = bias * VOTE_BIAS + direction.taken * VOTE_TAKEN;
    bool agree = bimode->tables[!bias][index] >> 1 == direction.taken;
    return agree ? direction : contested(direction, chooser);
}

static void learn(void *state, const Branch *branch) {
    Bimode *bimode = state;
    unsigned votes = is_conditional(branch) ? branch->votes : VOTE_BIAS | VOTE_TAKEN;
    bool bias = votes & VOTE_BIAS;
    bool predicted = votes & VOTE_TAKEN;
    counter_learn(&bimode->tables[bias][history_index(branch)], branch->taken);
    /* A table that rightly overruled the bias keeps the branch. */
    if (predicted != branch->taken || predicted == bias)
        counter_learn(&bimode->bias[branch->pc / 4 % ENTRIES], branch->taken);
}

const Predictor predictor_bimode = {
    .state_bytes = sizeof(Bimode), .predict = predict, .learn = learn};
