/* The inside of a Speculation. */
#pragma once
#include "uarch/branch/btb.h"
#include "uarch/branch/indirect.h"
#include "uarch/branch/predictor.h"
#include "uarch/branch/speculation.h"

_Static_assert(MAX_SPECULATED + MAX_PREDICTED_AHEAD <= MAX_PREDICTOR_SLOTS, "each needs a slot");

/* A branch in flight, with what it takes to undo it. */
typedef struct Speculated {
    Branch branch;
    uint64_t sequence;
    uint64_t popped; /* by a return */
    uint16_t next_micro_pc;
    uint8_t length;
    bool moved_returns, asked_indirect;
} Speculated;

/* Slots in order of age. The counts only grow, or shrink by what is undone. */
typedef struct SlotQueue {
    unsigned oldest, next;
    uint16_t slots[MAX_SPECULATED];
} SlotQueue;

/* For warming: how often a conditional branch has just gone one way, as predicted. */
typedef struct Streak {
    uint32_t site_id;
    uint16_t length;
    uint16_t taken : 1, needed : 15; /* the length from which it is routine */
} Streak;

enum { STREAKS = 4096 };

struct Speculation {
    BranchSpec spec;
    bool decoupled;
    const Predictor *predictor;
    PredictorSetup setup;
    void *state;
    TargetBuffer btb;
    Indirect *indirect; /* NULL if there is none */
    /* A ring: deep calls overwrite the oldest addresses, and returns past them find stale ones. */
    uint64_t *returns;
    unsigned return_top;
    uint32_t history;

    SlotQueue fetched, ahead;
    /* The slot freed last is taken first, so only as many are in the host's cache as are in use. */
    unsigned free_count;
    uint16_t free_slots[MAX_PREDICTOR_SLOTS];
    Speculated records[MAX_PREDICTOR_SLOTS];
    Streak streaks[STREAKS];
};

static inline void push_return(Speculation *unit, uint64_t address) {
    unit->return_top =
        (int)unit->return_top + 1 == unit->spec.return_stack ? 0 : unit->return_top + 1;
    unit->returns[unit->return_top] = address;
}

static inline uint64_t pop_return(Speculation *unit) {
    uint64_t address = unit->returns[unit->return_top];
    unit->return_top =
        (unit->return_top ? unit->return_top : (unsigned)unit->spec.return_stack) - 1;
    return address;
}
