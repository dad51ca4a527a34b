#include "uarch/l2.h"

enum {
    BUS_CYCLES = 1,       /* between an L1 and the L2, each way */
    INVALIDATE_CYCLES = 8 /* for the memory bus to grant a line without reading it */
};

bool l2_init(L2 *l2, const Design *design, Error *error) {
    l2->table = l2->dram.table = &design->core;
    l2->misses.limit = design->core.l2_mshrs;
    return cache_init(&l2->tags, design->l2.size / LINE_BYTES, design->l2.assoc, error);
}

static void insert(L2 *l2, uint64_t *set, uint64_t line, unsigned flags, Cycle cycle) {
    uint64_t victim = cache_insert(&l2->tags, set, line, flags);
    if (victim & WAY_DIRTY && cycle != UNTIMED)
        dram_write(&l2->dram, victim >> WAY_SHIFT, cycle);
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
    if (depth != CACHE_MISS)
        return (Fill){wait_for_writeback(l2, line, cycle) + lookup + BUS_CYCLES, LEVEL_L2, margin};
    Cycle arrival = read_dram(l2, line, cycle + lookup);
    insert(l2, set, line, 0, arrival);
    return (Fill){arrival + lookup, LEVEL_MEMORY, margin};
}

Fill l2_claim(L2 *l2, uint64_t line, Cycle cycle) {
    Cycle lookup = BUS_CYCLES + l2->table->l2_latency;
    if (cache_invalidate(&l2->tags, line))
        return (Fill){cycle + lookup + BUS_CYCLES, LEVEL_L2, 0};
    return (Fill){cycle + 2 * lookup + INVALIDATE_CYCLES, LEVEL_MEMORY, 0};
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
