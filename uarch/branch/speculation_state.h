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
};
