#include "uarch/core/timestamp/window.h"

#include "base/util.h"

#include <stdlib.h>

bool window_init(Window *window, const Design *design, Error *error) {
    const CoreTable *table = &design->core;
    window->rob_size = (uint64_t)design->rob_size;
    window->queue_size = (uint64_t)table->issue_queue;
    window->roomy = (uint64_t)CLAMP(design->rob_size - table->decode_width, 1, table->issue_queue);
    window->commit_size = slot_size(table->commit_width);
    size_t room = 1;
    while (room < 2 * window->rob_size)
        room *= 2;
    window->mask = room - 1;
    window->entries = allocate(room, sizeof *window->entries, error);
    return window->entries != NULL;
}

void window_release(Window *window) {
    free(window->entries);
}

/* Drops those that left before `cycle`, and returns when the first of the others leaves. */
static Cycle drop_issued(Window *window, Cycle cycle) {
    uint64_t kept = 0;
    Cycle first = CYCLE_NEVER;
    for (uint64_t i = 0; i < window->waiting_count; i++) {
        Cycle leaves = window->waiting[i];
        window->waiting[kept] = leaves;
        kept += leaves >= cycle;
        first = earlier(first, leaves >= cycle ? leaves : CYCLE_NEVER);
    }
    window->waiting_count = kept;
    return first;
}

Cycle window_count_queue(Window *window, Cycle cycle) {
    Cycle first = drop_issued(window, cycle);
    uint64_t count = window->waiting_count;
    uint64_t uncounted = MIN(window->entered - window->counted, window->rob_size);
    for (uint64_t i = window->entered - uncounted;
         i < window->entered && count < window->queue_size; i++) {
        Cycle leaves = window_entry(window, i)->leaves_queue;
        window->waiting[count] = leaves;
        count += leaves >= cycle;
        first = earlier(first, leaves >= cycle ? leaves : CYCLE_NEVER);
    }
    window->counted = window->entered;
    window->waiting_count = count;
    return count < window->queue_size ? cycle : first + 1;
}
