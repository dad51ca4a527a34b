#include "uarch/memory.h"

enum {
    BUS_CYCLES = 1,        /* between an L1 and the L2, each way */
    INVALIDATE_CYCLES = 8, /* for the memory bus to grant a line without reading it */

    PAYLOAD_CYCLES = 2, /* for the rest of a line, after the word that was asked for */
    UNTIMED = -1
};

static bool tlb_init(Cache *tlb, TlbShape shape, Error *error) {
    return !shape.entries || cache_init(tlb, shape.entries, shape.assoc, error);
}

bool memory_init(Memory *memory, const Design *design, Error *error) {
    memory->table = memory->dram.table = &design->core;
    memory->data_misses.limit = design->core.l1d_mshrs;
    memory->fetch_misses.limit = design->core.l1i_mshrs;
    memory->l2_misses.limit = design->core.l2_mshrs;
    memory->frames.run_pages = (uint64_t)design->core.frame_run;
    return cache_init(&memory->l1d, design->l1d.size / LINE_BYTES, design->l1d.assoc, error) &&
           cache_init(&memory->l1i, design->l1i.size / LINE_BYTES, design->l1i.assoc, error) &&
           cache_init(&memory->l2, design->l2.size / LINE_BYTES, design->l2.assoc, error) &&
           tlb_init(&memory->dtlb, design->dtlb, error) &&
           tlb_init(&memory->itlb, design->itlb, error);
}

void memory_release(Memory *memory) {
    cache_release(&memory->l1d);
    cache_release(&memory->l1i);
    cache_release(&memory->l2);
    cache_release(&memory->dtlb);
    cache_release(&memory->itlb);
}

static void l2_insert(Memory *memory, uint64_t *set, uint64_t line, unsigned flags, Cycle cycle) {
    uint64_t victim = cache_insert(&memory->l2, set, line, flags);
    if (victim & WAY_DIRTY && cycle != UNTIMED)
        dram_write(&memory->dram, victim >> WAY_SHIFT, cycle);
}

/* Returns the way evicted. The L2 hears of it, which refreshes its own copy, and takes back dirty
 * lines and code. */
static uint64_t l1_insert(Memory *memory, const Cache *l1, uint64_t line, unsigned flags,
                          Cycle cycle) {
    uint64_t victim = cache_insert(l1, cache_set(l1, line), line, flags);
    if (!victim)
        return 0;
    uint64_t evicted = victim >> WAY_SHIFT;
    uint64_t *set = cache_set(&memory->l2, evicted);
    bool written_back = victim & WAY_DIRTY || l1 == &memory->l1i;
    if (cache_touch(&memory->l2, set, evicted) != CACHE_MISS)
        set[0] |= victim & WAY_DIRTY;
    else if (written_back)
        l2_insert(memory, set, evicted, victim & WAY_DIRTY, cycle);
    if (written_back && cycle != UNTIMED) {
        const CoreTable *table = memory->table;
        Cycle ready = cycle + table->l1d_latency + BUS_CYCLES + 2 * (Cycle)table->l2_latency;
        memory->writebacks[evicted % RECENT_WRITEBACKS] = (Writeback){evicted, ready};
    }
    return victim;
}

/* A lookup that would end before the L2 has stored a written-back line starts only then. */
static Cycle wait_for_writeback(const Memory *memory, uint64_t line, Cycle cycle) {
    const Writeback *writeback = &memory->writebacks[line % RECENT_WRITEBACKS];
    Cycle left = writeback->ready - BUS_CYCLES - cycle;
    Cycle lookup = memory->table->l2_latency;
    return writeback->line == line && left > lookup && left <= 3 * lookup ? cycle + left : cycle;
}

static Cycle read_dram(Memory *memory, uint64_t line, Cycle cycle) {
    Mshrs *mshrs = &memory->l2_misses;
    if (memory->data_misses.limit + memory->fetch_misses.limit <= mshrs->limit)
        return dram_read(&memory->dram, line, cycle);
    mshrs_expire(mshrs, memory->horizon);
    cycle = mshrs_wait(mshrs, cycle, 1);
    return mshrs_add(mshrs, line, cycle, dram_read(&memory->dram, line, cycle))->fill;
}

/* For a request that leaves an L1 in `cycle`; `done` is when the line is back. */
static Access read_l2(Memory *memory, uint64_t line, Cycle cycle) {
    Cycle lookup = BUS_CYCLES + memory->table->l2_latency;
    uint64_t *set = cache_set(&memory->l2, line);
    if (cache_touch(&memory->l2, set, line) != CACHE_MISS)
        return (Access){cycle, wait_for_writeback(memory, line, cycle) + lookup + BUS_CYCLES,
                        LEVEL_L2, LEVEL_L2};
    Cycle arrival = read_dram(memory, line, cycle + lookup);
    l2_insert(memory, set, line, 0, arrival);
    return (Access){cycle, arrival + lookup, LEVEL_MEMORY, LEVEL_MEMORY};
}

static Access claim_line(Memory *memory, uint64_t line, Cycle cycle) {
    Cycle lookup = BUS_CYCLES + memory->table->l2_latency;
    uint64_t *set = cache_set(&memory->l2, line);
    if (cache_touch(&memory->l2, set, line) != CACHE_MISS) {
        cache_invalidate(&memory->l2, line);
        return (Access){cycle, cycle + lookup + BUS_CYCLES, LEVEL_L2, LEVEL_L2};
    }
    return (Access){cycle, cycle + 2 * lookup + INVALIDATE_CYCLES, LEVEL_MEMORY, LEVEL_MEMORY};
}

/* Returns when the access has its data. */
static Cycle join_miss(Memory *memory, Miss *miss, Cycle cycle) {
    if (cycle <
        miss->start) { /* it overtook the access that missed, and asks for the line itself */
        miss->fill -= miss->start - cycle;
        miss->start = cycle;
    }
    if (++miss->targets == memory->table->mshr_targets)
        miss->full_from = cycle;
    return miss->fill + memory->table->l1d_latency + PAYLOAD_CYCLES;
}

static unsigned guess_flags(bool guess, unsigned level) {
    return guess ? level << WAY_GUESS_SHIFT : 0;
}

/* The right path uses a line. Returns the level from which a wrong path brought it, if one did. */
static uint8_t adopt(uint64_t *way) {
    uint8_t level = (*way & WAY_GUESSED) >> WAY_GUESS_SHIFT;
    *way &= ~(uint64_t)WAY_GUESSED;
    return level;
}

static Access start_miss(Memory *memory, uint64_t line, Cycle cycle, AccessKind kind) {
    int latency = memory->table->l1d_latency;
    Access fill = kind == ACCESS_WHOLE_LINE ? claim_line(memory, line, cycle + latency)
                                            : read_l2(memory, line, cycle + latency);
    unsigned flags = access_flags(kind) | guess_flags(kind == ACCESS_GUESS, fill.level);
    Miss *miss = mshrs_add(&memory->data_misses, line, cycle, fill.done);
    miss->victim = l1_insert(memory, &memory->l1d, line, flags, fill.done);
    miss->by_store = access_flags(kind);
    miss->awaited = kind == ACCESS_LOAD;
    mshrs_displace(&memory->data_misses, miss, &memory->displacement);
    return (Access){cycle, fill.done + latency, fill.level, fill.level};
}

/* A victim is chosen at the fill, so a use before then saves it, and the next oldest line goes. */
static bool reprieve(Memory *memory, uint64_t line, Cycle cycle) {
    Miss *evictor = mshrs_find_evictor(&memory->data_misses, line, cycle);
    if (!evictor || memory->l1d.assoc == 1 || mshrs_find(&memory->data_misses, line, cycle))
        return false;
    cache_touch(&memory->l1d, cache_set(&memory->l1d, line), evictor->line);
    evictor->victim =
        l1_insert(memory, &memory->l1d, line, evictor->victim & WAY_FLAGS, evictor->fill);
    return true;
}

Access memory_data_slowly(Memory *memory, uint64_t physical, Cycle cycle, AccessKind kind) {
    Mshrs *mshrs = &memory->data_misses;
    unsigned flags = access_flags(kind);
    mshrs_expire(mshrs, memory->horizon);
    cycle = mshrs_wait(mshrs, cycle, flags ? 0 : LOAD_RETRY);

    Cycle answer = cycle + memory->table->l1d_latency;
    Access access = {cycle, answer, LEVEL_L1, LEVEL_NONE};
    uint64_t *set = cache_set(&memory->l1d, physical);
    bool present =
        cache_touch(&memory->l1d, set, physical) != CACHE_MISS || reprieve(memory, physical, cycle);
    if (present && kind != ACCESS_GUESS) {
        access.demand = adopt(set);
        set[0] |= flags;
    }
    Miss *miss = mshrs_find(mshrs, physical, cycle);
    if (miss) {
        access.level = LEVEL_L2;
        miss->awaited |= kind == ACCESS_LOAD;
        access.done = kind == ACCESS_PREFETCH ? answer : join_miss(memory, miss, cycle);
    } else if (!present) {
        access = start_miss(memory, physical, cycle, kind);
        if (kind == ACCESS_PREFETCH)
            access = (Access){cycle, answer, LEVEL_L2, access.demand};
    }
    return access;
}

Access memory_fetch(Memory *memory, uint64_t line, Cycle cycle, bool guess) {
    Mshrs *mshrs = &memory->fetch_misses;
    int latency = memory->table->l1i_latency;
    line = frames_translate(&memory->frames, line);
    uint64_t *set = cache_set(&memory->l1i, line);
    bool present = cache_touch(&memory->l1i, set, line) != CACHE_MISS;
    uint8_t demand = present && !guess ? adopt(set) : LEVEL_NONE;
    if (cycle < mshrs->last_fill) {
        mshrs_expire(mshrs, cycle);
        cycle = mshrs_wait(mshrs, cycle, 0);
        const Miss *miss = mshrs_find(mshrs, line, cycle);
        if (miss)
            return (Access){cycle, miss->fill + latency + 1, LEVEL_L2, demand};
    }
    if (present)
        return (Access){cycle, cycle + latency, LEVEL_L1, demand};
    Access fill = read_l2(memory, line, cycle + latency);
    l1_insert(memory, &memory->l1i, line, guess_flags(guess, fill.level), fill.done);
    mshrs_expire(mshrs, cycle);
    mshrs_add(mshrs, line, cycle, fill.done);
    return (Access){cycle, fill.done + latency, fill.level, fill.level};
}

Level memory_warm_miss(Memory *memory, const Cache *l1, uint64_t physical, unsigned flags) {
    bool in_l2 = cache_access(&memory->l2, physical);
    l1_insert(memory, l1, physical, flags, UNTIMED);
    return in_l2 ? LEVEL_L2 : LEVEL_MEMORY;
}
