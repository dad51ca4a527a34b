/* The misses that an L1 cache has in flight. They are made in program order, not in order of time,
 * so each is kept as an interval. With every MSHR taken the cache is blocked, even for hits. */
#pragma once
#include "uarch/cycle.h"
#include "uarch/design/core_table.h"

#include <stdbool.h>

enum { MOST_MISSES = 2 * MAX_MSHRS };

/* A load that the cache turned away must issue again; a store waits at the port. */
enum { LOAD_RETRY = 2 };

typedef struct Miss {
    uint64_t line;
    uint64_t victim; /* the way that it evicts, which is really there until the fill */
    Cycle start, fill;
    Cycle full_from; /* when it ran out of targets, which also blocks the cache */
    int targets;
    uint8_t level;          /* that the line comes from */
    bool by_store, awaited; /* by a load that must commit */
} Miss;

typedef struct Mshrs {
    Cycle last_fill; /* nothing is in flight from here on */
    Cycle last_full; /* no miss is out of targets from here on */
    int count, limit;
    Miss misses[MOST_MISSES];
} Mshrs;

/* Forgets what no access from `cycle` on can meet. */
void mshrs_expire(Mshrs *mshrs, Cycle cycle);

/* The first cycle from `cycle` on in which the cache takes an access. One that was turned away
 * comes back `retry` cycles after the fill that unblocks the cache. */
Cycle mshrs_wait(const Mshrs *mshrs, Cycle cycle, int retry);

/* The first cycle from `cycle` on with fewer than `count` misses in flight. */
Cycle mshrs_wait_for_fewer(const Mshrs *mshrs, Cycle cycle, int count);

/* The farthest level of the misses that are filled after `from`, up to `to`. */
uint8_t mshrs_level_filled(const Mshrs *mshrs, Cycle from, Cycle to);

int mshrs_in_flight(const Mshrs *mshrs, Cycle cycle);

/* The miss to this line that has not been filled by `cycle`, or NULL. */
Miss *mshrs_find(Mshrs *mshrs, uint64_t line, Cycle cycle);

/* The same for the miss that evicts this line. */
Miss *mshrs_find_evictor(Mshrs *mshrs, uint64_t line, Cycle cycle);

static inline void mshrs_exhaust(Mshrs *mshrs, Miss *miss, Cycle cycle) {
    miss->full_from = cycle;
    mshrs->last_full = later(mshrs->last_full, miss->fill);
}

/* What a new miss has done to older ones that were to start after it. */
typedef struct Displacement {
    bool any;
    uint8_t level;                             /* the farthest of a delayed miss */
    Cycle load_fill;                           /* the last of a delayed load */
    Cycle store_from, store_start, store_fill; /* stores sent from `store_from` on are delayed */
} Displacement;

/* Delays the misses after `newest` that now find every MSHR taken. */
void mshrs_displace(Mshrs *mshrs, const Miss *newest, Displacement *displacement);

Miss *mshrs_add(Mshrs *mshrs, uint64_t line, Cycle start, Cycle fill);
