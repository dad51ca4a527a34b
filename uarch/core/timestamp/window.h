/* The reorder buffer and the issue queue: when each has room, as rename sees it. */
#pragma once
#include "uarch/core/timestamp/front_end.h"

typedef struct Entry {
    Cycle commit, leaves_queue;
} Entry;

typedef struct Window {
    Entry *entries; /* by the count of micro-ops that have entered the ROB */
    uint64_t entered, mask, rob_size, queue_size;
    uint64_t roomy; /* with fewer micro-ops than this in flight, neither can be full */
    Slot commit, commit_size;
    Cycle last_commit;
    /* When those before `counted` leave the issue queue, if they had not at the last count. */
    uint64_t counted, waiting_count;
    Cycle waiting[MAX_QUEUE];
} Window;

bool window_init(Window *window, const Design *design, Error *error);
void window_release(Window *window);

static inline Entry *window_entry(const Window *window, uint64_t microop) {
    return &window->entries[microop & window->mask];
}

static inline bool window_is_roomy(const Window *window, Cycle cycle) {
    return window_entry(window, window->entered - window->roomy)->commit < cycle;
}

static inline bool window_is_full(const Window *window, Cycle cycle) {
    return window_entry(window, window->entered - window->rob_size)->commit >= cycle;
}

/* The first cycle from `cycle` on in which the ROB has room. Rename hears of commits a cycle late,
 * and counts what it renamed two cycles ago twice: in the ROB, and on its way to dispatch. */
static inline Cycle window_rob_room(const Window *window, const FrontEnd *front, Cycle cycle) {
    uint64_t oldest = window->entered - window->rob_size;
    cycle = later(cycle, window_entry(window, oldest)->commit + 1);
    for (;; cycle++) {
        uint64_t twice = front_end_renamed_in(front, cycle - 2);
        if (twice < window->rob_size && window_entry(window, oldest + twice)->commit < cycle)
            return cycle;
    }
}

Cycle window_count_queue(Window *window, Cycle cycle);

/* The same for the issue queue, which is counted only when it might be full. */
static inline Cycle window_queue_room(Window *window, Cycle cycle) {
    if (window->entered - window->counted + window->waiting_count < window->queue_size ||
        window->rob_size <= window->queue_size ||
        window_entry(window, window->entered - window->queue_size)->commit < cycle)
        return cycle;
    return window_count_queue(window, cycle);
}

static inline void window_enter(Window *window, Cycle commit, Cycle leaves_queue) {
    *window_entry(window, window->entered++) = (Entry){commit, leaves_queue};
}

/* Enters a micro-op that could commit in cycle `ready`, and returns when it does. */
ALWAYS_INLINE Cycle window_commit(Window *window, Cycle ready, Cycle leaves_queue) {
    Slot slot = later(first_slot(ready), window->commit);
    window->commit = slot + window->commit_size;
    Cycle commit = window->last_commit = slot_cycle(slot);
    window_enter(window, commit, leaves_queue);
    return commit;
}

/* Nothing more commits before `cycle`. */
static inline void window_hold_commit(Window *window, Cycle cycle) {
    window->commit = later(window->commit, first_slot(cycle));
    window->last_commit = later(window->last_commit, cycle);
}
