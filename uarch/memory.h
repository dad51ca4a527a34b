/* The memory system: TLBs, two L1 caches, a shared L2 and DRAM. Lines given to it are virtual. */
#pragma once
#include "functrace/record.h"
#include "uarch/cache.h"
#include "uarch/design.h"
#include "uarch/dram.h"
#include "uarch/frames.h"
#include "uarch/mshrs.h"

typedef enum AccessKind {
    ACCESS_LOAD,
    ACCESS_STORE,
    ACCESS_WHOLE_LINE, /* a store that needs none of the line's old bytes */
    ACCESS_PREFETCH,
    ACCESS_GUESS /* a load on a wrong path */
} AccessKind;

typedef struct Access {
    Cycle start; /* when the cache took it */
    Cycle done;
    uint8_t level;
    uint8_t demand; /* where the line came from, if this is its first use by the right path */
} Access;

enum { RECENT_WRITEBACKS = 64 };

typedef struct Writeback {
    uint64_t line;
    Cycle ready; /* in the L2 */
} Writeback;

typedef struct Memory {
    const CoreTable *table;
    Cycle horizon; /* no data access is made before it any more */
    Cache l1d, l1i, l2, dtlb, itlb;
    Mshrs data_misses, fetch_misses, l2_misses;
    Displacement displacement; /* for the core to act on and clear */
    Writeback writebacks[RECENT_WRITEBACKS];
    Dram dram;
    Frames frames;
} Memory;

/* `design` must outlive the memory, which must start zeroed. */
bool memory_init(Memory *memory, const Design *design, Error *error);
void memory_release(Memory *memory);

/* Whether a TLB, which the design may lack, misses on the line's page. */
static inline bool tlb_misses(const Cache *tlb, uint64_t line) {
    return RARELY(tlb->ways) && !cache_access(tlb, line / PAGE_LINES);
}

Access memory_data_slowly(Memory *memory, uint64_t physical, Cycle cycle, AccessKind kind);

static inline unsigned access_flags(AccessKind kind) {
    return kind == ACCESS_STORE || kind == ACCESS_WHOLE_LINE ? WAY_DIRTY : 0;
}

ALWAYS_INLINE Access memory_data(Memory *memory, uint64_t line, Cycle cycle, AccessKind kind) {
    line = frames_translate(&memory->frames, line);
    uint64_t *set = cache_set(&memory->l1d, line);
    if (cycle < memory->data_misses.last_fill ||
        cache_touch(&memory->l1d, set, line) == CACHE_MISS || set[0] & WAY_GUESSED)
        return memory_data_slowly(memory, line, cycle, kind);
    set[0] |= access_flags(kind);
    return (Access){cycle, cycle + memory->table->l1d_latency, LEVEL_L1, LEVEL_NONE};
}

Access memory_fetch(Memory *memory, uint64_t line, Cycle cycle, bool guess);

/* The same with no clock. */
Level memory_warm_miss(Memory *memory, const Cache *l1, uint64_t physical, unsigned flags);

static inline Level memory_warm(Memory *memory, const Cache *l1, uint64_t line, unsigned flags) {
    line = frames_translate(&memory->frames, line);
    uint64_t *set = cache_set(l1, line);
    if (cache_touch(l1, set, line) == CACHE_MISS)
        return memory_warm_miss(memory, l1, line, flags);
    set[0] |= flags;
    return LEVEL_L1;
}
