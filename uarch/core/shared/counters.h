/* What either core counts, with or without its clock. */
#pragma once
#include "functrace/record.h"

typedef struct WarmCounters {
    uint64_t microops, taken_branches, mispredicts;
    uint64_t load_misses, store_misses, l2_misses, l1i_misses, l1i_l2_misses, l3_misses;
    /* The timestamp core's. Timed writes count when they leave the queue, which is in rare bursts
     * that stall the reads; warmed ones count at once. */
    uint64_t memory_writes;
} WarmCounters;

static inline void count_fetch(WarmCounters *counters, unsigned level) {
    counters->l1i_misses += level >= LEVEL_L2;
    counters->l1i_l2_misses += level == LEVEL_MEMORY;
}
