/* Time in the reference core. */
#pragma once
#include "base/util.h"

#include <stdint.h>

typedef int64_t Cycle;

#define CYCLE_NEVER ((Cycle)1 << 46)

static inline Cycle later(Cycle a, Cycle b) {
    return a > b ? a : b;
}

static inline Cycle earlier(Cycle a, Cycle b) {
    return a < b ? a : b;
}

/* A stage passes micro-ops in order, a limited number in each cycle. Its state is its next free
 * slot: a cycle with a binary fraction, of which each micro-op takes 1 / width. */
typedef int64_t Slot;

enum { SLOT_BITS = 16, SLOT_CYCLE = 1 << SLOT_BITS };

static inline Slot slot_size(int width) {
    return (SLOT_CYCLE + width - 1) / width;
}

static inline Slot first_slot(Cycle cycle) {
    return cycle * SLOT_CYCLE;
}

static inline Cycle slot_cycle(Slot slot) {
    return slot >> SLOT_BITS;
}
