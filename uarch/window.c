#include "uarch/window.h"

#include <stdlib.h>

bool window_init(Window *window, const Design *design, Error *error) {
    window->rob_size = (uint64_t)design->rob_size;
    window->queue_size = design->core.issue_queue;
    size_t room = 1;
    while (room < 2 * window->rob_size)
        room *= 2;
    window->mask = room - 1;
    window->commits = allocate(room, sizeof *window->commits, error);
    return window->commits != NULL;
}

void window_release(Window *window) {
    free(window->commits);
}

/* Drops those that left before `cycle`, and returns when the first of the others leaves. */
static Cycle drop_issued(Window *window, Cycle cycle) {
    int kept = 0;
    Cycle first = CYCLE_NEVER;
    for (int i = 0; i < window->waiting_count; i++) {
        Cycle leaves = window->waiting[i];
        window->waiting[kept] = leaves;
        kept += leaves >= cycle;
        first = earlier(first, leaves >= cycle ? leaves : CYCLE_NEVER);
    }
    window->waiting_count = kept;
    return first;
}

Cycle window_queue_room_slowly(Window *window, Cycle cycle) {
    Cycle first = drop_issued(window, cycle);
    if (window->waiting_count < window->queue_size)
        return cycle;
    drop_issued(window, first + 1);
    return first + 1;
}
