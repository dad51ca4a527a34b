/* The L2, which holds code and data and need not hold what the L1 caches do. Lines are physical. */
#pragma once
#include "functrace/record.h"
#include "uarch/design/design.h"
#include "uarch/memory/cache.h"
#include "uarch/memory/timestamp/dram.h"
#include "uarch/memory/timestamp/mshrs.h"
#include "uarch/memory/timestamp/prefetcher.h"

enum { RECENT_WRITEBACKS = 64, UNTIMED = -1 };

typedef struct Writeback {
    uint64_t line;
    Cycle stored;
} Writeback;

typedef struct L2 {
    const CoreTable *table;
    Cache tags;
    Writeback writebacks[RECENT_WRITEBACKS];
    Dram dram;
    Mshrs misses;
    Mshrs prefetches; /* in flight */
    Prefetcher prefetcher;
} L2;

typedef struct Fill {
    Cycle cycle; /* in which the line reaches the L1 */
    uint8_t level, margin;
    bool alerts; /* the L2's prefetcher: a miss, or the first use of a line that it fetched */
} Fill;

/* `design` must outlive the L2, which must start zeroed. */
bool l2_init(L2 *l2, const Design *design, Error *error);

/* For a request that leaves an L1 in `cycle`. */
Fill l2_read(L2 *l2, uint64_t line, Cycle cycle);

/* The same for a line that is about to be overwritten whole, so that nothing is read. */
Fill l2_claim(L2 *l2, uint64_t line, Cycle cycle);

/* A read with no clock. Returns whether the line was there. */
bool l2_warm(L2 *l2, uint64_t line);

/* Writes the line to memory if it is dirty, and may drop it. `cycle` may be UNTIMED. Returns when
 * the L1 hears that it is done. */
Cycle l2_flush(L2 *l2, uint64_t line, Cycle cycle, bool invalidates);

/* For any cache. Returns whether the line was dirty. */
bool clean_line(const Cache *cache, uint64_t line, bool invalidates);

/* A read, of a physical address, has alerted the prefetcher. */
void l2_prefetch_after(L2 *l2, uint64_t pc, uint64_t address, Cycle cycle);

/* An L1 evicts a way in `cycle`, which may be UNTIMED. That refreshes the L2's copy. The L2 takes
 * back the line itself if it is dirty or is code. */
void l2_hear_eviction(L2 *l2, uint64_t way, bool is_code, Cycle cycle);
