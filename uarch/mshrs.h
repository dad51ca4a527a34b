/* The misses that an L1 cache has in flight. They are made in program order, not in order of time,
 * so each is kept as an interval. With every MSHR taken the cache is blocked, even for hits. */
#pragma once
#include "uarch/core_table.h"
#include "uarch/cycle.h"

#include <stdbool.h>

enum { MOST_MISSES = 2 * MAX_MSHRS };

typedef struct Miss {
    uint64_t line;
    Cycle start, fill;
    Cycle full_from; /* when it ran out of targets, which also blocks the cache */
    int targets;
    uint8_t level;
    bool by_store;
} Miss;

typedef struct Mshrs {
    Cycle last_fill; /* nothing is in flight from here on */
    int count, limit;
    Miss misses[MOST_MISSES];
} Mshrs;

/* Forgets what no access from `cycle` on can meet. */
void mshrs_expire(Mshrs *mshrs, Cycle cycle);

/* The first cycle from `cycle` on in which the cache takes an access. One that was turned away
 * comes back `retry` cycles after the fill that unblocks the cache. */
Cycle mshrs_wait(const Mshrs *mshrs, Cycle cycle, int retry);

/* The miss to this line that has not been filled by `cycle`, or NULL. */
Miss *mshrs_find(Mshrs *mshrs, uint64_t line, Cycle cycle);

Miss *mshrs_add(Mshrs *mshrs, uint64_t line, Cycle start, Cycle fill);
