/* The reorder buffer and the issue queue: when each has room, as rename sees it. */
#pragma once
#include "uarch/front_end.h"

typedef struct Window {
    Cycle *commits; /* by the count of micro-ops that have entered the ROB */
    uint64_t entered, mask, rob_size;
    Stage commit;
    int waiting_count, queue_size;
    Cycle waiting[MAX_QUEUE]; /* when each leaves the issue queue; some already have */
} Window;

bool window_init(Window *window, const Design *design, Error *error);
void window_release(Window *window);

static inline Cycle window_commit_of(const Window *window, uint64_t microop) {
    return window->commits[microop & window->mask];
}

/* The first cycle from `cycle` on in which the ROB has room. Rename hears of commits a cycle late,
 * and counts what it renamed two cycles ago twice: in the ROB, and on its way to dispatch. */
ALWAYS_INLINE Cycle window_rob_room(const Window *window, const FrontEnd *front, Cycle cycle) {
    uint64_t oldest = window->entered - window->rob_size;
    cycle = later(cycle, window_commit_of(window, oldest) + 1);
    for (;; cycle++) {
        uint64_t twice = front_end_renamed_in(front, cycle - 2);
        if (twice < window->rob_size && window_commit_of(window, oldest + twice) < cycle)
            return cycle;
    }
}

Cycle window_queue_room_slowly(Window *window, Cycle cycle);

static inline Cycle window_queue_room(Window *window, Cycle cycle) {
    if (RARELY(window->waiting_count == window->queue_size))
        return window_queue_room_slowly(window, cycle);
    return cycle;
}

/* Enters a micro-op that leaves the issue queue in cycle `leaves`, once there is room. */
static inline void window_wait(Window *window, Cycle leaves) {
    window->waiting[window->waiting_count] = leaves;
    window->waiting_count += window->rob_size > (uint64_t)window->queue_size;
}

static inline void window_enter(Window *window, Cycle commit) {
    window->commits[window->entered++ & window->mask] = commit;
}
