/* What a direction predictor must offer the branch unit. Its state is plain data. */
#pragma once
#include "uarch/branch/branch_unit.h"

enum { HISTORY_BITS = 13, HISTORY_MASK = (1 << HISTORY_BITS) - 1, MAX_BRANCHES_IN_FLIGHT = 256 };

/* A branch between fetch and commit. */
typedef struct Branch {
    uint64_t pc, next_pc;
    uint64_t due, warm_due; /* by the core's clock, and by the one used in warming */
    uint16_t history;       /* directions of the branches before it, the latest in bit 0 */
    uint16_t slot;          /* no two in flight share one; at most MAX_BRANCHES_IN_FLIGHT */
    uint8_t insn_class;
    bool taken;
    uint8_t votes;          /* the predictor's own note, from predict to learn */
    uint16_t local_history; /* likewise */
} Branch;

typedef struct Direction {
    bool taken;
    uint8_t confidence;
} Direction;

typedef struct Predictor {
    size_t state_bytes;
    void (*start)(void *state);                        /* optional: the state begins as zeros */
    Direction (*predict)(void *state, Branch *branch); /* conditional branches only */
    void (*learn)(void *state, const Branch *branch);  /* every branch, at commit */
    /* Optional, for a history of the predictor's own that moves at fetch. */
    void (*follow)(void *state, const Branch *branch);
    void (*forget)(void *state, const Branch *branch);
    /* branch_predict and branch_warm_until_wrong, made from uarch/branch/branch_steps.h. */
    BranchPrediction (*run)(BranchUnit *unit, const Site *site, uint64_t next_pc, uint64_t now);
    const WarmBranch *(*warm)(BranchUnit *unit, const WarmBranch *branch, const WarmBranch *end);
} Predictor;

extern const Predictor predictor_local, predictor_bimode, predictor_tournament, predictor_tage_sc_l;

static inline bool is_conditional(const Branch *branch) {
    return branch->insn_class == CLASS_BRANCH_CONDITIONAL;
}

/* Two-bit counters: 0 and 1 say not taken, 2 and 3 taken. */
static inline void counter_learn_if(bool learns, uint8_t *counter, bool taken) {
    static const uint8_t next[2][2][4] = {{{0, 1, 2, 3}, {0, 1, 2, 3}},
                                          {{0, 0, 1, 2}, {1, 2, 3, 3}}};
    *counter = next[learns][taken][*counter];
}

static inline void counter_learn(uint8_t *counter, bool taken) {
    counter_learn_if(true, counter, taken);
}

static inline Direction counter_direction(uint8_t counter) {
    static const Direction directions[4] = {{false, 255}, {false, 64}, {true, 64}, {true, 255}};
    return directions[counter];
}

/* A counter picked `counter` from two tables, and is less sure if the `other` disagrees. Looked up,
 * since a test would often be mispredicted. */
static inline Direction chosen_direction(uint8_t counter, uint8_t other, uint8_t chooser) {
    static const uint8_t confidences[2][4][4] = {
        {{255, 64, 64, 255}, {255, 64, 64, 255}, {255, 64, 64, 255}, {255, 64, 64, 255}},
        {{191, 48, 48, 191}, {48, 12, 12, 48}, {48, 12, 12, 48}, {191, 48, 48, 191}}};
    return (Direction){counter >> 1, confidences[(counter ^ other) >> 1][chooser][counter]};
}

/* A signed counter of `bits` bits. */
static inline int8_t saturate(int counter, bool up, int bits) {
    int limit = 1 << (bits - 1);
    return (int8_t)(counter + (up ? counter < limit - 1 : -(counter > -limit)));
}
