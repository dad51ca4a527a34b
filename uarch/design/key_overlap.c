/* Keys that speak of the same thing: which value is in force, and what hides a key. */
#include "base/util.h"
#include "uarch/design/unit_pool.h"

static bool within(size_t key, size_t first, size_t count) {
    return key >= first && key < first + count;
}

static void forget(Design *design, size_t first, size_t count) {
    for (size_t key = first; key < first + count; key++)
        design_put(design, key, KEY_UNSET);
}

static void uncover_in_cache(Design *design, CacheId id, size_t key) {
    static const struct {
        size_t latency, mshrs, targets, strides, lines;
    } basics[CACHE_IDS] = {
        [CACHE_L1I] = {BASIC_KEY(core.l1i_latency), BASIC_KEY(core.l1i_mshrs), 0, 0, 0},
        [CACHE_L1D] = {BASIC_KEY(core.l1d_latency), BASIC_KEY(core.l1d_mshrs),
                       BASIC_KEY(core.mshr_targets), BASIC_KEY(core.l1d_prefetch_strides),
                       BASIC_KEY(core.l1d_prefetch_lines)},
        [CACHE_L2] = {BASIC_KEY(core.l2_latency), BASIC_KEY(core.l2_mshrs), 0,
                      BASIC_KEY(core.l2_prefetch_strides), BASIC_KEY(core.l2_prefetch_lines)},
    };
    const CacheKeys *keys = &key_table()->caches[id];
    if (key == basics[id].latency)
        forget(design, keys->latency, 1);
    if (key == basics[id].latency || key == keys->latency)
        forget(design, CACHE_KEY(id, tag_latency), 3);
    if (key == basics[id].mshrs)
        forget(design, CACHE_KEY(id, mshrs), 1);
    if (key == basics[id].targets)
        forget(design, CACHE_KEY(id, targets), 1);
    if (key == basics[id].strides || key == basics[id].lines)
        forget(design, keys->prefetcher.choice, 1);
}

static void uncover_latency(Design *design, OpClass op, size_t key) {
    const KeyTable *table = key_table();
    if (key == pool_latency_key(op))
        forget(design, table->latency_by_class + op, 1);
    else if (key != table->latency_by_class + op)
        return;
    for (const UnitKeys *unit = table->units; unit < table->units + MAX_UNIT_GROUPS; unit++)
        if (design_get_or(design, unit->by_class + op, 0) > 0)
            design_put(design, unit->by_class + op, USUAL_LATENCY);
}

bool design_uncover(Design *design, size_t index, Error *error) {
    if (!design->given_count || index < FIRST_CORE_KEY)
        return true;
    const KeyTable *table = key_table();
    if (index >= BASIC_KEY(core.int_alus) && index <= BASIC_KEY(core.memory_ports) &&
        pool_is_listed(design))
        return FAIL(error, "%s: this design lists its units; change a key such as unit1.count",
                    design_key(index));
    for (CacheId id = 0; id < CACHE_IDS; id++)
        uncover_in_cache(design, id, index);
    for (OpClass op = OPCLASS_NONE + 1; op < OPCLASS_COUNT; op++)
        uncover_latency(design, op, index);
    for (int i = 0; i < MAX_ISSUE_QUEUES && index == BASIC_KEY(core.issue_queue); i++)
        forget(design, table->queues[i].entries, 1);
    if (index == BASIC_KEY(core.redirect_latency))
        forget(design, MACHINE_KEY(core.commit_to_fetch), 1);
    if (index == table->dram_kind)
        forget(design, table->dram.first, table->dram.end - table->dram.first);
    return true;
}

static int32_t number_of(PluginKind kind, const Plugin *plugin) {
    size_t index = 0;
    while (plugin_at(kind, index) != plugin)
        index++;
    return (int32_t)index;
}

/* Leaves `value` alone unless the key chooses one of these plugins, or is a parameter of one. */
static void look_in_plugins(const PluginKeys *keys, const PluginChoice *choices, int32_t count,
                            size_t key, int32_t *value) {
    int32_t packed = 0;
    for (int32_t i = 0; i < count; i++) {
        int32_t number = number_of(keys->kind, choices[i].plugin);
        if (within(key, keys->first[number], choices[i].plugin->parameter_count))
            *value = choices[i].values[key - keys->first[number]];
        packed |= (number + (keys->kind == PLUGIN_PREFETCHER)) << PREFETCHER_BITS * i;
    }
    if (key == keys->choice)
        *value = packed;
}

static int32_t pool_value(const Design *design, size_t key) {
    const KeyTable *table = key_table();
    for (const UnitKeys *unit = table->units; unit < table->units + MAX_UNIT_GROUPS; unit++) {
        int32_t value = design_get(design, key);
        if (within(key, unit->by_class + 1, OPCLASS_COUNT - 1))
            return value == USUAL_LATENCY ? pool_usual_latency(design, key - unit->by_class) : value;
        if (key == unit->queue || key == unit->count)
            return design_gives_any(design, unit->queue, unit->by_class + OPCLASS_COUNT)
                       ? design_get_or(design, key, 1)
                       : KEY_UNSET;
    }
    if (key == table->queues[0].entries)
        return design_get_or(design, key, design->core.issue_queue);
    return design_get(design, key);
}

static bool is_absent(const Machine *machine, size_t key) {
    const KeyTable *table = key_table();
    for (CacheId id = 0; id < CACHE_IDS; id++)
        if (!machine->caches[id].size && key >= table->caches[id].fields.first && key < table->caches[id].fields.end)
            return true;
    for (BusId id = 0; id < BUS_IDS; id++)
        if (!machine->buses[id].width && key >= table->buses[id].first && key < table->buses[id].end)
            return true;
    if (key == table->caches[CACHE_L3].assoc)
        return !machine->caches[CACHE_L3].size;
    if (key == MACHINE_KEY(dram.simple_latency) || key == MACHINE_KEY(dram.simple_byte_time))
        return !machine->dram.simple;
    return machine->dram.simple && key >= MACHINE_KEY(dram.scheduler) && key < table->dram.end;
}

int32_t machine_value(const Design *design, const Machine *machine, size_t index) {
    const KeyTable *table = key_table();
    if (index < BASIC_KEYS)
        return design_get(design, index);
    if (key_at(index)->offset != NO_FIELD)
        return is_absent(machine, index) ? KEY_UNSET : *machine_field((Machine *)machine, key_at(index));
    if (index == table->model || index == table->dram_kind)
        return design_get_or(design, index, 0);
    if (within(index, table->latency_by_class + 1, OPCLASS_COUNT - 1))
        return pool_usual_latency(design, index - table->latency_by_class);
    if (within(index, table->pipelined_by_class + 1, OPCLASS_COUNT - 1))
        return pool_is_pipelined(design, index - table->pipelined_by_class);
    if (index >= table->pool.first && index < table->pool.end)
        return pool_value(design, index);
    int32_t value = KEY_UNSET;
    look_in_plugins(&table->predictor, &machine->branch.predictor, 1, index, &value);
    look_in_plugins(&table->btb_policy, &machine->branch.btb.policy, 1, index, &value);
    for (CacheId id = 0; id < CACHE_IDS; id++) {
        const CacheSpec *cache = &machine->caches[id];
        if (!cache->size)
            continue;
        look_in_plugins(&table->caches[id].policy, &cache->policy, 1, index, &value);
        look_in_plugins(&table->caches[id].prefetcher, cache->prefetchers, cache->prefetcher_count,
                        index, &value);
    }
    return value;
}

int32_t design_value(const Design *design, size_t index) {
    if (index < BASIC_KEYS)
        return design_get(design, index);
    Machine machine;
    design_resolve(design, &machine);
    return machine_value(design, &machine, index);
}
