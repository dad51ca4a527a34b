/* Fetch, decode and rename. A stage that cannot go on blocks the one before it a cycle later, and
 * releases it only once its own backlog is gone, so every stall leaves bubbles behind it. */
#pragma once
#include "uarch/memory.h"

#define NO_LINE UINT64_MAX

enum { RENAME_HISTORY = 4 };

typedef struct FrontEnd {
    int fetch_width, width, queue_size;
    uint64_t line; /* in the fetch buffer */
    Cycle line_ready;
    Stage fetch, send, decode, rename;
    /* The cycle in which each stage asked the one before it to stop, or CYCLE_NEVER. */
    Cycle rename_blocked, decode_blocked;
    Stage renamed[RENAME_HISTORY]; /* by cycle */
    unsigned fetched;
    Cycle left_queue[MAX_QUEUE]; /* by the count of micro-ops fetched */
} FrontEnd;

void front_end_init(FrontEnd *front, const Design *design);

/* Fills the fetch buffer, asking as soon as the micro-op before has been fetched. */
static inline Access front_end_load_line(FrontEnd *front, Memory *memory, uint64_t line,
                                         bool guess) {
    Access access = memory_fetch(memory, line, front->fetch.cycle, guess);
    front->line = line;
    front->line_ready = access.done;
    front->fetch = (Stage){access.done, 0};
    return access;
}

static inline void front_end_end_group(FrontEnd *front) {
    front->fetch.used = front->fetch_width;
}

static inline Cycle front_end_next_fetch(const FrontEnd *front) {
    Cycle room = front->left_queue[(front->fetched - (unsigned)front->queue_size) % MAX_QUEUE] + 1;
    return later(room, stage_next(&front->fetch, front->fetch_width));
}

/* Fetches and decodes a micro-op, and returns the first cycle in which rename could take it. */
ALWAYS_INLINE Cycle front_end_advance(FrontEnd *front) {
    Cycle fetch = stage_take(&front->fetch, front_end_next_fetch(front));
    Cycle send = later(fetch, stage_next(&front->send, front->width));
    Cycle decode = later(send + 1, stage_next(&front->decode, front->width));
    if (decode > front->rename_blocked) {
        decode = later(decode, front->rename.cycle + 1);
        stage_hold(&front->decode, front->rename.cycle + 1);
        front->decode_blocked = earlier(front->decode_blocked, front->rename_blocked + 1);
        front->rename_blocked = CYCLE_NEVER;
    }
    if (send > front->decode_blocked) {
        send = later(send, front->decode.cycle + 1);
        decode = later(decode, send + 1);
        front->decode_blocked = CYCLE_NEVER;
    }
    front->left_queue[front->fetched++ % MAX_QUEUE] = stage_take(&front->send, send);
    stage_take(&front->decode, decode);
    return later(decode + 1, stage_next(&front->rename, front->width));
}

/* Renames the micro-op that was ready in cycle `ready` and had room in `cycle`. */
ALWAYS_INLINE void front_end_rename(FrontEnd *front, Cycle ready, Cycle cycle) {
    front->rename_blocked = earlier(front->rename_blocked, cycle > ready ? ready : CYCLE_NEVER);
    stage_take(&front->rename, cycle);
    front->renamed[(uint64_t)cycle % RENAME_HISTORY] = front->rename;
}

static inline unsigned front_end_renamed_in(const FrontEnd *front, Cycle cycle) {
    const Stage *renamed = &front->renamed[(uint64_t)cycle % RENAME_HISTORY];
    return renamed->cycle == cycle ? (unsigned)renamed->used : 0;
}

/* Fetch drops what it was doing, and starts again in `cycle`. */
void front_end_redirect(FrontEnd *front, Cycle cycle);

/* The same, with every stage emptied. Rename is blocked from `blocked` until `unblocked`. */
void front_end_squash(FrontEnd *front, Cycle cycle, Cycle blocked, Cycle unblocked);
