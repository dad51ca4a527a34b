/* Refuses designs that cannot be built. */
#include "uarch/design/keys.h"

static bool check_cache(const char *name, CacheShape cache, int32_t line_size, Error *error) {
    if (cache.size == 0 || cache.size >= line_size * cache.assoc)
        return true;
    return FAIL(error,
                "%s: impossible cache: %d bytes hold no whole set of %d ways of %d bytes; give a "
                "larger %s.size, such as 32KiB",
                name, cache.size, cache.assoc, line_size, name);
}

static bool check_tlb(const char *name, TlbShape tlb, Error *error) {
    if (tlb.entries == 0 || tlb.entries >= tlb.assoc)
        return true;
    return FAIL(error, "%s: impossible TLB: %d entries hold no whole set of %d ways", name,
                tlb.entries, tlb.assoc);
}

static bool check_power_of_two(const char *key, int32_t value, Error *error) {
    return !(value & (value - 1)) || FAIL(error, "%s: %d is not a power of two", key, value);
}

static bool check_plugin(const char *owner, const PluginChoice *choice, Error *error) {
    const Plugin *plugin = choice->plugin;
    const char *objection = plugin && plugin->objection ? plugin->objection(choice->values) : NULL;
    return !objection ||
           FAIL(error, "%s%s%s: %s", owner, *owner ? "." : "", plugin->name, objection);
}

static bool check_caches(const Machine *machine, Error *error) {
    for (CacheId id = 0; id < CACHE_IDS; id++) {
        const CacheSpec *cache = &machine->caches[id];
        const char *name = cache_name(id);
        if (!check_cache(name, (CacheShape){cache->size, cache->assoc}, machine->line_size,
                         error) ||
            !check_plugin(name, &cache->policy, error))
            return false;
        for (int32_t i = 0; i < cache->prefetcher_count; i++)
            if (!check_plugin(name, &cache->prefetchers[i], error))
                return false;
        if (cache->read_only && id != CACHE_L1I)
            return FAIL(error, "%s.read_only: only the L1I can be, since stores reach the others",
                        name);
    }
    return true;
}

static bool check_front_end(const Machine *machine, Error *error) {
    const BranchSpec *branch = &machine->branch;
    if (machine->core.fetch_buffer > machine->line_size)
        return FAIL(error, "core.fetch_buffer: %d bytes are more than a line of %d",
                    machine->core.fetch_buffer, machine->line_size);
    if (branch->btb.entries < branch->btb.assoc)
        return FAIL(error, "btb: %d entries hold no whole set of %d ways", branch->btb.entries,
                    branch->btb.assoc);
    return check_power_of_two("core.fetch_buffer", machine->core.fetch_buffer, error) &&
           check_power_of_two("core.store_set_ids", machine->core.store_set_ids, error) &&
           check_power_of_two("core.store_sets", machine->core.store_sets, error) &&
           check_power_of_two("indirect.sets", branch->indirect.sets, error) &&
           check_plugin("", &branch->predictor, error) &&
           check_plugin("btb", &branch->btb.policy, error);
}

static bool check_dram(const DramSpec *dram, Error *error) {
    if (!check_power_of_two("dram.channels", dram->channels, error) ||
        !check_power_of_two("dram.interleave", dram->interleave, error))
        return false;
    if (dram->simple)
        return true;
    if (dram->row_size < dram->burst_size)
        return FAIL(error, "dram.row_size: %d bytes hold no burst of %d", dram->row_size,
                    dram->burst_size);
    if (dram->bank_groups > dram->banks)
        return FAIL(error, "dram.bank_groups: %d are more than its %d banks", dram->bank_groups,
                    dram->banks);
    if (dram->trefi <= dram->trfc + dram->trp)
        return FAIL(error, "dram.trefi: it leaves no time between refreshes");
    if (dram->write_low_percent > dram->write_high_percent)
        return FAIL(error, "dram.write_low_percent is above dram.write_high_percent");
    return check_power_of_two("dram.burst_size", dram->burst_size, error);
}

static bool check_machine(const Design *design, Error *error) {
    if (design->given_count > MAX_GIVEN_KEYS)
        return FAIL(error, "too many keys are given (at most %d)", MAX_GIVEN_KEYS);
    for (int32_t i = 0; i < design->given_count; i++)
        if (!key_check_range((size_t)design->given[i].key, design->given[i].value, error))
            return false;
    Machine machine;
    return machine_build(design, ISA_AARCH64, &machine, error) &&
           check_power_of_two("line_size", machine.line_size, error) &&
           check_caches(&machine, error) && check_front_end(&machine, error) &&
           check_dram(&machine.dram, error);
}

bool design_check(const Design *design, Error *error) {
    for (size_t key = 0; key < BASIC_KEYS; key++)
        if (!key_check_range(key, design_get(design, key), error))
            return false;
    if (!check_tlb("dtlb", design->dtlb, error) || !check_tlb("itlb", design->itlb, error))
        return false;
    if (design->given_count)
        return check_machine(design, error);
    return check_cache("l1d", design->l1d, LINE_BYTES, error) &&
           check_cache("l1i", design->l1i, LINE_BYTES, error) &&
           check_cache("l2", design->l2, LINE_BYTES, error);
}
