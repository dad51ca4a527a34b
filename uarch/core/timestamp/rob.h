/* The reorder buffer (ROB), and the issue queue, whose entries are a part of it: when each has
 * room, as rename sees it. */
#pragma once
#include "uarch/core/timestamp/front_end.h"

/* Cycles from a micro-op's result to its commit, or to the start of the squash that it causes. */
enum { COMMIT_DELAY = 2, SQUASH_DELAY = 1 };

typedef struct RobEntry {
    Cycle commit, leaves_queue;
} RobEntry;

typedef struct Rob {
    RobEntry *entries; /* by the count of micro-ops that have entered the ROB */
    uint64_t entered, mask, size, queue_size;
    uint64_t roomy; /* with fewer micro-ops than this in flight, neither can be full */
    Slot commit, commit_size;
    Cycle last_commit;
    /* When those before `counted` leave the issue queue, if they had not at the last count. */
    uint64_t counted, waiting_count;
    Cycle waiting[MAX_QUEUE];
} Rob;

bool rob_init(Rob *rob, const Design *design, Error *error);
void rob_release(Rob *rob);

static inline RobEntry *rob_entry(const Rob *rob, uint64_t microop) {
    return &rob->entries[microop & rob->mask];
}

/* Entries commit in order, so the one that many back tells whether fewer are in flight. */
static inline bool rob_is_roomy(const Rob *rob, Cycle cycle) {
    return rob_entry(rob, rob->entered - rob->roomy)->commit < cycle;
}

static inline bool rob_is_full(const Rob *rob, Cycle cycle) {
    return rob_entry(rob, rob->entered - rob->size)->commit >= cycle;
}

/* The first cycle from `cycle` on in which the ROB has room. Rename hears of commits a cycle late,
 * and counts what it renamed two cycles ago twice: in the ROB, and on its way to dispatch. */
static inline Cycle rob_room(const Rob *rob, const FrontEnd *front, Cycle cycle) {
    uint64_t oldest = rob->entered - rob->size;
    cycle = later(cycle, rob_entry(rob, oldest)->commit + 1);
    for (;; cycle++) {
        uint64_t twice = front_end_renamed_in(front, cycle - 2);
        if (twice < rob->size && rob_entry(rob, oldest + twice)->commit < cycle)
            return cycle;
    }
}

Cycle issue_queue_count(Rob *rob, Cycle cycle);

/* After entries' times have changed. */
static inline void issue_queue_recount(Rob *rob) {
    rob->counted = rob->entered > rob->size ? rob->entered - rob->size : 0;
    rob->waiting_count = 0;
}

/* The first cycle from `cycle` on in which the issue queue has room. It is counted only when it
 * might be full. */
static inline Cycle issue_queue_room(Rob *rob, Cycle cycle) {
    if (rob->entered - rob->counted + rob->waiting_count < rob->queue_size ||
        rob->size <= rob->queue_size ||
        rob_entry(rob, rob->entered - rob->queue_size)->commit < cycle)
        return cycle;
    return issue_queue_count(rob, cycle);
}

static inline void rob_enter(Rob *rob, Cycle commit, Cycle leaves_queue) {
    *rob_entry(rob, rob->entered++) = (RobEntry){commit, leaves_queue};
}

/* Enters a micro-op that could commit in cycle `ready`, and returns when it does. */
ALWAYS_INLINE Cycle rob_commit(Rob *rob, Cycle ready, Cycle leaves_queue) {
    Slot slot = later(first_slot(ready), rob->commit);
    rob->commit = slot + rob->commit_size;
    Cycle commit = rob->last_commit = slot_cycle(slot);
    rob_enter(rob, commit, leaves_queue);
    return commit;
}

/* Nothing more commits before `cycle`. */
static inline void rob_hold_commit(Rob *rob, Cycle cycle) {
    rob->commit = later(rob->commit, first_slot(cycle));
    rob->last_commit = later(rob->last_commit, cycle);
}
