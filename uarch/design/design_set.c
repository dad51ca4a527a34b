/* Setting a key, where several speak of one thing and the narrower hides the broader. */
#include "uarch/design/unit_pool.h"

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

bool design_set(Design *design, const char *key, const char *value, Error *error) {
    size_t index;
    int32_t number;
    if (!design_find_key(key, &index, error) || !design_parse_value(index, value, &number, error) ||
        !design_uncover(design, index, error))
        return false;
    design_put(design, index, number);
    return true;
}
