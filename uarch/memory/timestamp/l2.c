#include "uarch/memory/timestamp/l2.h"

enum {
    BUS_CYCLES = 1,       /* between an L1 and the L2, each way */
    INVALIDATE_CYCLES = 8 /* for the memory bus to grant a line without reading it */
};

bool l2_init(L2 *l2, const Design *design, Error *error) {
    l2->table = l2->dram.table = &design->core;
    l2->misses.limit = design->core.l2_mshrs;
    l2->prefetcher.strides = design->core.l2_prefetch_strides;
    l2->prefetcher.next_lines = design->core.l2_prefetch_lines;
    return cache_init(&l2->tags, design->l2.size / LINE_BYTES, design->l2.assoc, error);
}

static void insert(L2 *l2, uint64_t *set, uint64_t line, unsigned flags, Cycle cycle) {
    uint64_t victim = cache_insert(&l2->tags, set, line, flags);
    if (victim & WAY_DIRTY && cycle != UNTIMED)
        dram_write(&l2->dram, victim >> WAY_SHIFT, cycle);
    else if (victim & WAY_DIRTY)
        l2->dram.writes_done++;
}

bool l2_warm(L2 *l2, uint64_t line) {
    uint64_t *set = cache_set(&l2->tags, line);
    bool hit = cache_touch(&l2->tags, set, line) != CACHE_MISS;
    if (!hit)
        insert(l2, set, line, 0, UNTIMED);
    return hit;
}

/* A lookup that would end before a written-back line is stored starts only then. */
static Cycle wait_for_writeback(const L2 *l2, uint64_t line, Cycle cycle) {
    const Writeback *writeback = &l2->writebacks[line % RECENT_WRITEBACKS];
    Cycle left = writeback->stored - BUS_CYCLES - cycle;
    Cycle lookup = l2->table->l2_latency;
    return writeback->line == line && left > lookup && left <= 2 * lookup + l2->table->l1d_latency
               ? cycle + left
               : cycle;
}

static Cycle read_dram(L2 *l2, uint64_t line, Cycle cycle) {
    if (l2->table->l1d_mshrs + l2->table->l1i_mshrs <= l2->table->l2_mshrs)
        return dram_read(&l2->dram, line, cycle);
    cycle = mshrs_wait(&l2->misses, cycle, 1);
    return mshrs_add(&l2->misses, line, cycle, dram_read(&l2->dram, line, cycle))->fill;
}

Fill l2_read(L2 *l2, uint64_t line, Cycle cycle) {
    Cycle lookup = BUS_CYCLES + l2->table->l2_latency;
    uint64_t *set = cache_set(&l2->tags, line);
    int depth = cache_touch(&l2->tags, set, line);
    uint8_t margin = cache_margin(&l2->tags, line, depth);
    if (depth == CACHE_MISS) {
        Cycle arrival = read_dram(l2, line, cycle + lookup);
        insert(l2, set, line, 0, arrival);
        return (Fill){arrival + lookup, LEVEL_MEMORY, margin, true};
    }
    bool prefetched = way_claim_prefetch(set);
    const Miss *coming = prefetched ? mshrs_find(&l2->prefetches, line, cycle) : NULL;
    if (coming)
        return (Fill){coming->fill + lookup, LEVEL_MEMORY, margin, true};
    return (Fill){wait_for_writeback(l2, line, cycle) + lookup + BUS_CYCLES, LEVEL_L2, margin,
                  prefetched};
}

/* What finds no MSHR to spare is dropped. */
void l2_prefetch_after(L2 *l2, uint64_t pc, uint64_t address, Cycle cycle) {
    uint64_t lines[MOST_GUESSES];
    int count = prefetcher_guess(&l2->prefetcher, pc, address, lines);
    int spare = l2->table->l2_mshrs - DEMAND_MSHRS;
    mshrs_expire(&l2->prefetches, cycle);
    for (int i = 0; i < count && l2->prefetches.count < spare; i++) {
        if (cache_holds(&l2->tags, lines[i]))
            continue;
        Cycle arrival = read_dram(l2, lines[i], cycle + BUS_CYCLES + l2->table->l2_latency);
        mshrs_add(&l2->prefetches, lines[i], cycle, arrival);
        insert(l2, cache_set(&l2->tags, lines[i]), lines[i], WAY_PREFETCHED, arrival);
    }
}

Fill l2_claim(L2 *l2, uint64_t line, Cycle cycle) {
    Cycle lookup = BUS_CYCLES + l2->table->l2_latency;
    if (cache_invalidate(&l2->tags, line))
        return (Fill){cycle + lookup + BUS_CYCLES, LEVEL_L2, 0, false};
    return (Fill){cycle + 2 * lookup + INVALIDATE_CYCLES, LEVEL_MEMORY, 0, false};
}

bool clean_line(const Cache *cache, uint64_t line, bool invalidates) {
    uint64_t *set = cache_set(cache, line);
    bool dirty = false;
    for (int way = 0; way < cache->assoc; way++)
        if (way_holds(set[way], line)) {
            dirty = set[way] & WAY_DIRTY;
            set[way] &= ~(uint64_t)WAY_DIRTY;
        }
    if (invalidates)
        cache_invalidate(cache, line);
    return dirty;
}

Cycle l2_flush(L2 *l2, uint64_t line, Cycle cycle, bool invalidates) {
    Cycle lookup = BUS_CYCLES + l2->table->l2_latency;
    if (clean_line(&l2->tags, line, invalidates) && cycle != UNTIMED)
        dram_write(&l2->dram, line, cycle + lookup);
    return cycle + 2 * lookup + INVALIDATE_CYCLES;
}

void l2_hear_eviction(L2 *l2, uint64_t way, bool is_code, Cycle cycle) {
    uint64_t line = way >> WAY_SHIFT;
    uint64_t *set = cache_set(&l2->tags, line);
    bool written_back = way & WAY_DIRTY || is_code;
    if (cache_touch(&l2->tags, set, line) != CACHE_MISS)
        set[0] |= way & WAY_DIRTY;
    else if (written_back)
        insert(l2, set, line, way & WAY_DIRTY, cycle);
    if (written_back && cycle != UNTIMED) {
        Cycle arrival = cycle + l2->table->l1d_latency + BUS_CYCLES;
        l2->writebacks[line % RECENT_WRITEBACKS] =
            (Writeback){line, arrival + 2 * (Cycle)l2->table->l2_latency};
    }
}
