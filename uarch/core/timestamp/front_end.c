#include "uarch/core/timestamp/front_end.h"

void front_end_init(FrontEnd *front, const Design *design) {
    *front = (FrontEnd){.line = NO_LINE,
                        .fetch_size = slot_size(design->fetch_width),
                        .size = slot_size(design->core.decode_width),
                        .rename_blocked = CYCLE_NEVER,
                        .decode_blocked = CYCLE_NEVER,
                        .width = design->core.decode_width,
                        .queue_size = (unsigned)design->core.fetch_queue};
}

void front_end_unblock(FrontEnd *front, Slot send) {
    Cycle decode_released = front_end_decoded(front) + 1;
    if (slot_cycle(later(send + SLOT_CYCLE, front->decode)) > front->rename_blocked) {
        Cycle released = front_end_renamed(front) + 1;
        front->decode = later(front->decode, first_slot(released));
        decode_released = later(decode_released, released + 1);
        front->decode_blocked = earlier(front->decode_blocked, front->rename_blocked + 1);
        front->rename_blocked = CYCLE_NEVER;
    }
    if (slot_cycle(send) > front->decode_blocked) {
        front->send = later(front->send, first_slot(decode_released));
        front->decode_blocked = CYCLE_NEVER;
    }
    front->blocked = earlier(front->rename_blocked, front->decode_blocked) != CYCLE_NEVER;
}

/* A line that has not come by the time that fetch hears of this is dropped. */
static void restart_fetch(FrontEnd *front, Cycle cycle) {
    if (front->line_ready >= cycle)
        front->line = NO_LINE;
    front->fetch_cycle = cycle;
    front->fetch = first_slot(cycle);
}

void front_end_redirect(FrontEnd *front, Memory *memory, uint64_t pc) {
    Cycle heard = front_end_decoded(front) + 1;
    Slot rest_of_line =
        (Slot)((LINE_BYTES - 1 - pc % LINE_BYTES) / USUAL_INSN_BYTES) * front->fetch_size;
    Cycle line_ends = slot_cycle(front->fetch - front->fetch_size + rest_of_line);
    if (line_ends < heard) {
        front->fetch_cycle = line_ends;
        front_end_load_line(front, memory, (pc >> LINE_SHIFT) + 1, NULL);
    }
    restart_fetch(front, heard + 1);
}

void front_end_squash(FrontEnd *front, Cycle cycle, Cycle blocked, Cycle unblocked) {
    restart_fetch(front, cycle);
    front->send = front->decode = first_slot(cycle);
    front->rename = first_slot(later(unblocked, cycle)) + front->size;
    front->blocked = blocked < unblocked;
    front->rename_blocked = front->blocked ? blocked : CYCLE_NEVER;
    front->decode_blocked = CYCLE_NEVER;
    /* The fetch queue is emptied too. Its times never fall, so the first early one ends the loop.
     */
    Slot restart = first_slot(cycle);
    for (unsigned back = 1; back <= front->queue_size; back++) {
        Slot *freed = &front->queue_freed[(front->fetched - back) % MAX_QUEUE];
        if (*freed <= restart)
            break;
        *freed = restart;
    }
}
