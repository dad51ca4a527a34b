/* Issue slots and functional units, booked cycle by cycle. Older micro-ops book first, which gives
 * them the priority that they have in the issue queue. */
#pragma once
#include "functrace/isa/microops.h"
#include "uarch/cycle.h"
#include "uarch/design/core_table.h"

enum { CALENDAR_CYCLES = 2048 };

/* A day of the calendar is one word: a counter for each pool of units, which starts so that it sets
 * its top bit when the pool is overbooked, and above them the bits that tell which cycle it is. */
typedef enum Pool {
    POOL_INT_ALU,
    POOL_INT_MULTIPLY,
    POOL_FP_ADD,
    POOL_FP_MULTIPLY,
    POOL_SIMD,
    POOL_MEMORY,
    POOL_LOADS, /* only counted */
    POOL_ISSUE, /* last, since it is one bit wider */
    POOL_COUNT
} Pool;

enum { POOL_BITS = 5, POOL_FULL = 1 << (POOL_BITS - 1), DAY_SHIFT = POOL_BITS * POOL_COUNT + 1 };

typedef struct Units {
    uint64_t free_day, overbooked;
    uint64_t demand[OP_COUNT];
    int latency[OP_COUNT];
    uint64_t days[CALENDAR_CYCLES];
} Units;

void units_init(Units *units, const CoreTable *table);

/* A day that still bears another cycle is as good as empty, so the calendar is never cleared. */
static inline uint64_t units_day(const Units *units, Cycle cycle) {
    uint64_t day = units->days[(uint64_t)cycle % CALENDAR_CYCLES];
    uint64_t fresh = (uint64_t)cycle << DAY_SHIFT | units->free_day;
    return (day ^ fresh) >> DAY_SHIFT ? fresh : day;
}

Cycle units_issue_later(Units *units, unsigned operation, Cycle full);

/* Books the first cycle from `ready` on that has a slot and a pipelined unit. */
ALWAYS_INLINE Cycle units_issue(Units *units, unsigned operation, Cycle ready) {
    uint64_t day = units_day(units, ready) + units->demand[operation];
    if (RARELY(day & units->overbooked))
        return units_issue_later(units, operation, ready);
    units->days[(uint64_t)ready % CALENDAR_CYCLES] = day;
    return ready;
}

/* These hold their unit until they are done. */
static inline bool operation_is_unpipelined(unsigned operation) {
    return operation == OP_INT_DIVIDE || operation == OP_FP_DIVIDE || operation == OP_FP_SQRT;
}

/* For any arithmetic. The first cycle from `cycle` on that has a slot and a unit, and the first in
 * which that unit stays free for as long as the operation holds it. */
Cycle units_first_free(const Units *units, unsigned operation, Cycle cycle);
Cycle units_first_gap(const Units *units, unsigned operation, Cycle start);

/* Books that gap and returns its start, and takes such a booking back. */
Cycle units_book(Units *units, unsigned operation, Cycle ready);
void units_cancel(Units *units, unsigned operation, Cycle issue);

/* For a cycle that has just been booked. */
static inline unsigned units_loads_issued(const Units *units, Cycle cycle) {
    uint64_t day = units->days[(uint64_t)cycle % CALENDAR_CYCLES];
    return day >> POOL_LOADS * POOL_BITS & (2 * POOL_FULL - 1);
}
