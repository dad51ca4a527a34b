/* Fetch, decode and rename. A stage that cannot go on blocks the one before it a cycle later, and
 * releases it only once its own backlog is gone, so every stall leaves bubbles behind it. */
#pragma once
#include "uarch/memory/timestamp/memory.h"

#define NO_LINE UINT64_MAX

enum { RENAME_HISTORY = 4 };

/* For code that fetch runs through without its being decoded here. It is exact for AArch64, and
 * near the mean of x86-64 and RISC-V. */
enum { USUAL_INSN_BYTES = 4 };

typedef struct FrontEnd {
    uint64_t line; /* in the fetch buffer */
    Cycle line_ready;
    Cycle fetch_cycle; /* of the last micro-op, or in which fetch starts again */
    Slot fetch_size, size;
    Slot fetch, send, decode, rename; /* `send` is from the fetch queue to decode */
    /* The cycle in which each stage asked the one before it to stop, or CYCLE_NEVER. */
    Cycle rename_blocked, decode_blocked;
    bool blocked; /* either */
    int width;
    unsigned fetched, queue_size;
    Slot renamed[RENAME_HISTORY]; /* the last slot taken, by cycle */
    Slot queue_freed[MAX_QUEUE];  /* by the count of micro-ops fetched */
} FrontEnd;

void front_end_init(FrontEnd *front, const Design *design);

/* Fills the fetch buffer, asking as soon as the micro-op before has been fetched. */
static inline Access front_end_load_line(FrontEnd *front, Memory *memory, uint64_t line,
                                         uint8_t *hints) {
    Access access = memory_fetch(memory, line, front->fetch_cycle, hints);
    front->line = line;
    front->line_ready = front->fetch_cycle = access.done;
    front->fetch = first_slot(access.done);
    return access;
}

/* A branch that is predicted taken ends its cycle's fetch. */
static inline void front_end_follow(FrontEnd *front, bool taken) {
    front->fetch = later(front->fetch, first_slot(front->fetch_cycle + taken));
}

static inline Slot front_end_next_fetch(const FrontEnd *front) {
    return later(front->fetch,
                 front->queue_freed[(front->fetched - front->queue_size) % MAX_QUEUE]);
}

/* Holds back `send` and `decode` for a micro-op that the blocked stages have stopped. */
void front_end_unblock(FrontEnd *front, Slot send);

/* Fetches and decodes a micro-op, and returns the first slot in which rename could take it. */
ALWAYS_INLINE Slot front_end_advance(FrontEnd *front) {
    Slot fetch = front_end_next_fetch(front);
    front->fetch = fetch + front->fetch_size;
    front->fetch_cycle = slot_cycle(fetch);
    Slot fetched = fetch & -SLOT_CYCLE;
    if (RARELY(front->blocked))
        front_end_unblock(front, later(fetched, front->send));
    Slot send = later(fetched, front->send);
    Slot decode = later(send + SLOT_CYCLE, front->decode);
    front->send = send + front->size;
    front->decode = decode + front->size;
    front->queue_freed[front->fetched++ % MAX_QUEUE] = (send & -SLOT_CYCLE) + SLOT_CYCLE;
    return later(decode + SLOT_CYCLE, front->rename);
}

ALWAYS_INLINE void front_end_rename(FrontEnd *front, Slot slot) {
    front->rename = slot + front->size;
    front->renamed[(uint64_t)slot_cycle(slot) % RENAME_HISTORY] = slot;
}

/* Renames a micro-op that arrived in `slot` and may have found no room until `cycle`. */
static inline void front_end_rename_in(FrontEnd *front, Slot slot, Cycle cycle) {
    if (cycle > slot_cycle(slot)) {
        front->rename_blocked = earlier(front->rename_blocked, slot_cycle(slot));
        front->blocked = true;
        slot = first_slot(cycle);
    }
    front_end_rename(front, slot);
}

/* A slot's fraction counts the micro-ops before it in its cycle. One left by another cycle gives a
 * difference out of range. */
static inline unsigned front_end_renamed_in(const FrontEnd *front, Cycle cycle) {
    uint64_t fraction =
        (uint64_t)(front->renamed[(uint64_t)cycle % RENAME_HISTORY] - first_slot(cycle));
    return fraction < SLOT_CYCLE ? (unsigned)(fraction * (uint64_t)front->width >> SLOT_BITS) + 1
                                 : 0;
}

/* The cycles in which each stage last passed a micro-op. */
static inline Cycle front_end_decoded(const FrontEnd *front) {
    return slot_cycle(front->decode - front->size);
}

static inline Cycle front_end_renamed(const FrontEnd *front) {
    return slot_cycle(front->rename - front->size);
}

/* Decode finds a jump at `pc` that the BTB lacked. Fetch has gone straight on until then. */
void front_end_redirect(FrontEnd *front, Memory *memory, uint64_t pc);

/* Empties every stage. Fetch starts again in `cycle`, and rename is blocked from `blocked` until
 * `unblocked`. */
void front_end_squash(FrontEnd *front, Cycle cycle, Cycle blocked, Cycle unblocked);
