/* A branch between fetch and commit, as a direction predictor sees it. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

/* A branch's kind is a set of these. None of them is an unconditional indirect jump. */
enum {
    BRANCH_CONDITIONAL = 1,
    BRANCH_DIRECT = 2,
    BRANCH_CALL = 4,
    BRANCH_RETURN = 8,
    BRANCH_INSIDE_MICROCODE = 16, /* a micro-op, and not its instruction's last */
};

typedef struct Branch {
    uint64_t pc, next_pc;
    uint32_t history; /* directions of the branches before it, the latest in bit 0 */
    uint32_t memo;    /* the predictor's own, from predict to learn */
    uint16_t slot;    /* no two in flight share one */
    uint8_t kind;
    bool taken;
    bool followed;    /* the histories hold it already, so this is a correction */
    bool unpredicted; /* a decoupled front end passed over it */
} Branch;

typedef struct Direction {
    bool taken;
    uint8_t confidence; /* 255: sure of this guess; 0: one update from guessing otherwise */
} Direction;

enum { MAX_PREDICTOR_SLOTS = 5120 };

typedef struct PredictorSetup {
    const int32_t *values; /* of the plugin's parameters */
    unsigned shift;        /* low bits of an address to ignore */
    unsigned slots;        /* every Branch's slot is below this */
    bool gem5_24, speculative_history, taken_only_history;
} PredictorSetup;

static inline bool is_conditional(const Branch *branch) {
    return branch->kind & BRANCH_CONDITIONAL;
}

/* An indirect jump or call, and no return. */
static inline bool is_indirect(const Branch *branch) {
    return !(branch->kind & (BRANCH_DIRECT | BRANCH_RETURN));
}
