/* The value that a key has in a design, whether the design gives it or not. */
#include "base/util.h"
#include "uarch/design/unit_pool.h"

static bool within(size_t key, size_t first, size_t count) {
    return key >= first && key < first + count;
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
            return value == USUAL_LATENCY ? pool_usual_latency(design, key - unit->by_class)
                                          : value;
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
        if (!machine->caches[id].size && key >= table->caches[id].fields.first &&
            key < table->caches[id].fields.end)
            return true;
    for (BusId id = 0; id < BUS_IDS; id++)
        if (!machine->buses[id].width && key >= table->buses[id].first &&
            key < table->buses[id].end)
            return true;
    if (key == table->caches[CACHE_L3].assoc)
        return !machine->caches[CACHE_L3].size;
    if (key == MACHINE_KEY(dram.simple_latency) || key == MACHINE_KEY(dram.simple_byte_time))
        return !machine->dram.simple;
    return machine->dram.simple && key >= MACHINE_KEY(dram.scheduler) && key < table->dram.end;
}

static int32_t count_units(const Machine *machine, OpClass op) {
    int32_t count = 0;
    for (const IssueQueueSpec *queue = machine->queues;
         queue < machine->queues + machine->queue_count; queue++)
        for (int32_t i = 0; i < queue->group_count; i++)
            count += queue->groups[i].classes >> op & 1 ? queue->groups[i].count : 0;
    return count;
}

/* Of several queues, the core table shows the entries and units of all, and the least latency. */
static int32_t pool_summary(const Machine *machine, size_t key) {
    static const OpClass counted[] = {OPCLASS_INT_ALU,    OPCLASS_INT_MULT, OPCLASS_FLOAT_ADD,
                                      OPCLASS_FLOAT_MULT, OPCLASS_SIMD_ALU, OPCLASS_MEM_READ};
    if (within(key, BASIC_KEY(core.int_alus), COUNT_OF(counted)))
        return count_units(machine, counted[key - BASIC_KEY(core.int_alus)]);
    OpClass op = OPCLASS_NONE + 1;
    while (op < OPCLASS_COUNT && (!key || pool_latency_key(op) != key))
        op++;
    int32_t value = 0;
    for (const IssueQueueSpec *queue = machine->queues;
         queue < machine->queues + machine->queue_count; queue++)
        if (key == BASIC_KEY(core.issue_queue))
            value += queue->entries;
        else if (op < OPCLASS_COUNT && queue->latency[op] && (!value || queue->latency[op] < value))
            value = queue->latency[op];
    return value;
}

/* What the further keys make of a basic one; 0 if they leave it alone. */
static int32_t basic_value(const Machine *machine, size_t key) {
    switch (key) {
    case BASIC_KEY(core.l1i_latency):
        return machine->caches[CACHE_L1I].data_latency;
    case BASIC_KEY(core.l1d_latency):
        return machine->caches[CACHE_L1D].data_latency;
    case BASIC_KEY(core.l2_latency):
        return machine->caches[CACHE_L2].data_latency;
    case BASIC_KEY(core.l1i_mshrs):
        return machine->caches[CACHE_L1I].mshrs;
    case BASIC_KEY(core.l1d_mshrs):
        return machine->caches[CACHE_L1D].mshrs;
    case BASIC_KEY(core.l2_mshrs):
        return machine->caches[CACHE_L2].mshrs;
    case BASIC_KEY(core.mshr_targets):
        return machine->caches[CACHE_L1D].targets;
    default:
        return pool_summary(machine, key);
    }
}

int32_t machine_value(const Design *design, const Machine *machine, size_t index) {
    const KeyTable *table = key_table();
    if (index < BASIC_KEYS)
        return basic_value(machine, index) ? basic_value(machine, index)
                                           : design_get(design, index);
    if (key_at(index)->offset != NO_FIELD)
        return is_absent(machine, index) ? KEY_UNSET
                                         : *machine_field((Machine *)machine, key_at(index));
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
