/* The memory system as the pipeline sees it: TLBs and two L1 caches, in front of the L2. Lines
 * given to it are virtual. Each access may raise the `hints` of its row. */
#pragma once
#include "uarch/memory/frames.h"
#include "uarch/memory/timestamp/l2.h"
#include "uarch/memory/timestamp/prefetch_queue.h"
#include "uarch/outcome.h"

typedef enum AccessKind {
    ACCESS_LOAD,
    ACCESS_STORE,
    ACCESS_WHOLE_LINE, /* a store that needs none of the line's old bytes */
    ACCESS_PREFETCH,
    ACCESS_GUESS,   /* a load on a wrong path */
    ACCESS_HARDWARE /* by the L1D's prefetcher */
} AccessKind;

/* A prefetcher hears of a miss, and of the first use of a line that it fetched. */
enum { ALERT_L1D = 1, ALERT_L2 = 2 };

typedef struct Access {
    Cycle done;
    int32_t blocked; /* cycles until the cache took it */
    uint8_t level;
    uint8_t demand; /* where the line came from, if this is its first use by the right path */
    uint8_t alerts;
    /* The level that it waited for longest, whether for its own line or for a free MSHR. `level` is
     * gem5's label, which says L2 for every access that joins a miss. */
    uint8_t awaited;
} Access;

typedef struct Memory {
    const CoreTable *table;
    Cycle horizon;        /* no data access is made before it any more */
    struct L1dSwap *swap; /* NULL unless a model may answer for the L1D */
    Cache l1d, l1i, dtlb, itlb;
    Displacement displacement; /* for the core to act on and clear */
    Mshrs data_misses, fetch_misses;
    L2 l2;
    bool prefetches; /* either cache does */
    Prefetcher prefetcher;
    PrefetchQueue queue;
    Frames frames;
} Memory;

/* `design` must outlive the memory, which must start zeroed. */
bool memory_init(Memory *memory, const Design *design, Error *error);
void memory_release(Memory *memory);

/* Whether a TLB, which the design may lack, misses on the line's page. */
static inline bool tlb_misses(const Cache *tlb, uint64_t line) {
    return RARELY(tlb->ways) && !cache_access(tlb, line / PAGE_LINES);
}

/* The common case, apart so that it can be inlined: a hit on the newest line of its set, with no
 * miss in flight. If it returns false it has done nothing, and memory_data must follow. */
ALWAYS_INLINE bool memory_hits_at_once(Memory *memory, uint64_t line, Cycle cycle, bool writes) {
    line = frames_translate(&memory->frames, line);
    uint64_t *newest = cache_set(&memory->l1d, line);
    if (RARELY((*newest & ~(uint64_t)WAY_DIRTY) != (line << WAY_SHIFT | WAY_VALID) ||
               cycle < memory->data_misses.last_fill || memory->swap))
        return false;
    if (writes)
        *newest |= WAY_DIRTY;
    return true;
}

typedef Access DataPort(Memory *memory, uint64_t line, Cycle cycle, AccessKind kind,
                        uint8_t *hints);
DataPort memory_data_cached, memory_data_swapping;

void memory_alert(Memory *memory, uint64_t pc, uint64_t address, Cycle cycle, unsigned alerts);

/* The instruction at `pc` accesses the line that holds `address`. */
static inline Access memory_data(Memory *memory, uint64_t pc, uint64_t address, Cycle cycle,
                                 AccessKind kind, uint8_t *hints) {
    DataPort *port = memory->swap ? memory_data_swapping : memory_data_cached;
    Access access = port(memory, address >> LINE_SHIFT, cycle, kind, hints);
    if (RARELY(memory->prefetches) && access.alerts && kind != ACCESS_PREFETCH)
        memory_alert(memory, pc, address, cycle + access.blocked, access.alerts);
    return access;
}

/* Stores have covered all of a line whose miss had not left for the L2, so it is claimed and not
 * read. Returns when they are answered, or 0 if that is no sooner. */
Cycle memory_cover_line(Memory *memory, uint64_t line, Cycle cycle);

typedef struct Maintenance {
    bool invalidates; /* as well as writing the line back if it is dirty */
    bool stops_at_l2;
} Maintenance;

/* Cleans a line. `cycle` may be UNTIMED. */
Access memory_maintain(Memory *memory, uint64_t line, Cycle cycle, Maintenance maintenance);

/* `hints` is NULL on a wrong path. */
Access memory_fetch(Memory *memory, uint64_t line, Cycle cycle, uint8_t *hints);

/* Either kind of access with no clock. */
Level memory_warm_slowly(Memory *memory, const Cache *l1, uint64_t physical, unsigned flags);

static inline Level memory_warm(Memory *memory, const Cache *l1, uint64_t line, unsigned flags) {
    line = frames_translate(&memory->frames, line);
    uint64_t *newest = cache_set(l1, line);
    if (!way_holds(*newest, line))
        return memory_warm_slowly(memory, l1, line, flags);
    *newest |= flags;
    return LEVEL_L1;
}
