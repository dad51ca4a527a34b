/* Events by the cycle in which they are due: a timing wheel of 64 cycles. One that is due later
 * comes up early, and its owner adds it again. */
#pragma once
#include "uarch/cycle.h"

enum { WHEEL_CYCLES = 64, WHEEL_SLOT_EVENTS = 63 };

typedef struct WheelSlot {
    uint32_t count, events[WHEEL_SLOT_EVENTS];
} WheelSlot;

typedef struct Wheel {
    uint64_t occupied; /* a bit for each slot */
    WheelSlot slots[WHEEL_CYCLES];
} Wheel;

/* `due` is not before `now`. An event that finds its slot full waits for the next. */
static inline void wheel_add(Wheel *wheel, Cycle now, Cycle due, uint32_t event) {
    uint64_t place = (uint64_t)earlier(due, now + WHEEL_CYCLES / 2) % WHEEL_CYCLES;
    while (RARELY(wheel->slots[place].count == WHEEL_SLOT_EVENTS))
        place = (place + 1) % WHEEL_CYCLES;
    WheelSlot *slot = &wheel->slots[place];
    slot->events[slot->count++] = event;
    wheel->occupied |= (uint64_t)1 << place;
}

static inline bool wheel_is_due(const Wheel *wheel, Cycle now) {
    return wheel->occupied >> (uint64_t)now % WHEEL_CYCLES & 1;
}

static inline WheelSlot *wheel_slot(Wheel *wheel, Cycle now) {
    return &wheel->slots[(uint64_t)now % WHEEL_CYCLES];
}

static inline void wheel_clear(Wheel *wheel, Cycle now) {
    wheel_slot(wheel, now)->count = 0;
    wheel->occupied &= ~((uint64_t)1 << (uint64_t)now % WHEEL_CYCLES);
}

/* The first cycle from `from` on that has an event, or CYCLE_NEVER. */
static inline Cycle wheel_next(const Wheel *wheel, Cycle from) {
    unsigned turn = (uint64_t)from % WHEEL_CYCLES;
    uint64_t ahead = wheel->occupied >> turn | wheel->occupied << (-turn % WHEEL_CYCLES);
    return ahead ? from + __builtin_ctzll(ahead) : CYCLE_NEVER;
}
