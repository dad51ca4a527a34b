/* The caches and the predictor with no clock. */
#include "base/util.h"
#include "uarch/core_state.h"

static void warm_fetch(Core *core, uint64_t line, WarmCounters *counters) {
    Memory *memory = &core->memory;
    core->front.line = line;
    tlb_misses(&memory->itlb, line);
    count_fetch(counters, memory_warm(memory, &memory->l1i, line, 0));
}

static void warm_data(Core *core, const Row *row, Code *code, WarmCounters *counters) {
    Memory *memory = &core->memory;
    uint64_t first = row->addr >> LINE_SHIFT;
    uint64_t last = (row->addr + row->size - 1) >> LINE_SHIFT;
    unsigned flags = code->stores ? WAY_DIRTY : 0;
    tlb_misses(&memory->dtlb, first);
    Level level = memory_warm(memory, &memory->l1d, first, flags);
    if (RARELY(last != first)) {
        Level second = memory_warm(memory, &memory->l1d, last, flags);
        level = MAX(level, second);
    }
    if (RARELY(level > LEVEL_L1))
        count_miss(counters, code, level);
}

static void add_counters(WarmCounters *sum, const WarmCounters *part) {
    sum->microops += part->microops;
    sum->taken_branches += part->taken_branches;
    sum->mispredicts += part->mispredicts;
    sum->load_misses += part->load_misses;
    sum->store_misses += part->store_misses;
    sum->l2_misses += part->l2_misses;
    sum->l1i_misses += part->l1i_misses;
    sum->l1i_l2_misses += part->l1i_l2_misses;
}

bool core_warm(Core *core, const Slice *slice, WarmCounters *counters, Error *error) {
    WarmCounters sum = {0};
    core->started |= slice->count > 0;
    for (size_t i = 0; i < slice->count; i++) {
        const Row *row = &slice->rows[i];
        Code *code = code_map_get(&core->code, row->site, error);
        if (!code)
            return false;
        sum.microops += code->microop_count;
        if (code->line != core->front.line)
            warm_fetch(core, code->line, &sum);
        if (row->size)
            warm_data(core, row, code, &sum);
        if (code->is_branch) {
            Position at = {row, slice->rows + slice->count + slice->ahead - 1};
            sum.taken_branches += row->taken;
            sum.mispredicts += branch_warm(core->branches, row->site, position_next_pc(at));
        }
    }
    add_counters(counters, &sum);
    add_counters(&core->counters, &sum);
    return true;
}

void core_touch(Core *core, const uint64_t *touches, size_t count) {
    Memory *memory = &core->memory;
    for (size_t i = 0; i < count; i++) {
        uint64_t line = touches[i] >> LINE_SHIFT;
        bool fetch = touches[i] & TOUCH_FETCH;
        tlb_misses(fetch ? &memory->itlb : &memory->dtlb, line);
        memory_warm(memory, fetch ? &memory->l1i : &memory->l1d, line,
                    touches[i] & TOUCH_STORE ? WAY_DIRTY : 0);
    }
}
