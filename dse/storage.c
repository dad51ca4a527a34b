#include "dse/storage.h"

#include "uarch/design/machine.h"

#include <stdio.h>

enum { ADDRESS_BITS = 48, LINE_STATE_BITS = 2, ENTRY_BITS = 128, FRONT_END_STAGES = 4 };

const char STORAGE_MEANING[] =
    "cache data, tags and state, the tables of predictors and "
    "prefetchers, and 16 bytes for each entry of the ROB, the queues and "
    "the TLBs";

static int floor_log2(uint64_t value) {
    return 63 - __builtin_clzll(value);
}

/* A line's data, tag and state, and `policy_bits` more for each set. */
static uint64_t cache_bits(CacheShape shape, int line_bytes, uint64_t policy_bits) {
    uint64_t sets = (uint64_t)(shape.size / line_bytes / shape.assoc);
    int tag = ADDRESS_BITS - floor_log2((uint64_t)line_bytes) - floor_log2(sets);
    return sets * ((uint64_t)shape.assoc * (uint64_t)(8 * line_bytes + tag + LINE_STATE_BITS) +
                   policy_bits);
}

static uint64_t lru_cache_bits(CacheShape shape) {
    uint64_t ways = (uint64_t)shape.assoc;
    return cache_bits(shape, LINE_BYTES, ways * (uint64_t)floor_log2(2 * ways - 1));
}

/* Of the parts that the timestamp core has. */
static uint64_t basic_bits(const Design *design) {
    static const uint64_t predictor_bits[PREDICTOR_KINDS] = {[PREDICTOR_LOCAL] = 2048,
                                                             [PREDICTOR_BIMODE] = 3 * 8192 * 2,
                                                             [PREDICTOR_TOURNAMENT] =
                                                                 2048 * (11 + 2) + 2 * 8192 * 2,
                                                             [PREDICTOR_TAGE_SC_L] = 8 * 8192};
    const CoreTable *core = &design->core;
    int entries = design->fetch_width * FRONT_END_STAGES + design->rob_size + core->fetch_queue +
                  core->issue_queue + core->load_queue + core->store_queue + core->l1d_mshrs +
                  core->l1i_mshrs + core->l2_mshrs + design->dtlb.entries + design->itlb.entries;
    return lru_cache_bits(design->l1d) + lru_cache_bits(design->l1i) + lru_cache_bits(design->l2) +
           predictor_bits[design->branch_predictor] + (uint64_t)entries * ENTRY_BITS;
}

static uint64_t plugin_bits(const PluginChoice *choice, int ways) {
    return choice->plugin->storage_bits ? choice->plugin->storage_bits(choice->values, ways) : 0;
}

static uint64_t level_bits(const CacheSpec *cache, int line_bytes) {
    if (!cache->size)
        return 0;
    uint64_t bits = cache_bits((CacheShape){cache->size, cache->assoc}, line_bytes,
                               plugin_bits(&cache->policy, cache->assoc));
    bits += (uint64_t)cache->mshrs * ENTRY_BITS;
    bits += (uint64_t)cache->write_buffers * (uint64_t)(8 * line_bytes + ADDRESS_BITS);
    for (int i = 0; i < cache->prefetcher_count; i++)
        bits += plugin_bits(&cache->prefetchers[i], cache->assoc);
    return bits;
}

static uint64_t branch_bits(const BranchSpec *branch) {
    const BtbSpec *btb = &branch->btb;
    const IndirectSpec *indirect = &branch->indirect;
    return plugin_bits(&branch->predictor, 1) +
           (uint64_t)btb->entries * (uint64_t)(btb->tag_bits + ADDRESS_BITS) +
           (uint64_t)(btb->entries / btb->assoc) * plugin_bits(&btb->policy, btb->assoc) +
           (uint64_t)indirect->sets * (uint64_t)indirect->ways *
               (uint64_t)(indirect->tag_bits + ADDRESS_BITS) +
           (uint64_t)branch->return_stack * ADDRESS_BITS;
}

static uint64_t machine_bits(const Machine *machine) {
    const PipelineSpec *core = &machine->core;
    int entries = core->fetch_width * FRONT_END_STAGES + core->rob_size + core->fetch_queue +
                  core->load_queue + core->store_queue + machine->dtlb.entries +
                  machine->itlb.entries + (core->decoupled ? core->target_queue : 0);
    for (int i = 0; i < machine->queue_count; i++)
        entries += machine->queues[i].entries;
    uint64_t bits = (uint64_t)entries * ENTRY_BITS + branch_bits(&machine->branch);
    bits += 64 * (uint64_t)(core->int_registers + core->float_registers) +
            128 * (uint64_t)core->vector_registers;
    for (CacheId cache = 0; cache < CACHE_IDS; cache++)
        bits += level_bits(&machine->caches[cache], machine->line_size);
    return bits;
}

uint64_t storage_bytes(const Design *design) {
    if (!design_needs_cycle_core(design))
        return (basic_bits(design) + 7) / 8;
    Machine machine;
    design_resolve(design, &machine);
    return (machine_bits(&machine) + 7) / 8;
}

ShortText format_storage(uint64_t bytes) {
    ShortText text;
    if (bytes < 1 << 20)
        snprintf(text.text, sizeof text.text, "%.1fKiB", (double)bytes / 0x1p10);
    else
        snprintf(text.text, sizeof text.text, "%.3fMiB", (double)bytes / 0x1p20);
    return text;
}
