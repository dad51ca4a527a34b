#include "uarch/design/tuning.h"

#include "base/util.h"
#include "uarch/design/keys.h"

KeyRole design_key_role(size_t index) {
    switch (key_at(index)->type) {
    case VALUE_CYCLES:
    case VALUE_UNIT_CYCLES:
    case VALUE_TIME:
        return ROLE_LATENCY;
    case VALUE_COUNT:
    case VALUE_SQUASH_WIDTH:
        return ROLE_SIZE;
    default:
        return ROLE_NONE;
    }
}

/* A design stays on its core while it is tuned, and loses no part. */
KeyRange design_tuning_range(const Design *design, size_t index) {
    KeyRange range =
        design_needs_cycle_core(design) ? key_whole_range(index) : design_key_range(index);
    if (index >= BASIC_KEYS || index == BASIC_KEY(core.squash_width))
        range.least = MAX(range.least, 1);
    return range;
}

bool design_key_can_move(const Design *design, size_t key) {
    if (!design_needs_cycle_core(design))
        return key < BASIC_KEYS;
    int32_t value = design_value(design, key);
    KeyRange range = design_tuning_range(design, key);
    if (value < range.least)
        return false;
    /* A long step too, since the core table's DRAM keys are rounded on the way. */
    Design near = *design;
    Design far = *design;
    bool up = value < range.most;
    design_put(&near, key, up ? value + 1 : value - 1);
    design_put(&far, key, up ? (int32_t)MIN(2 * (int64_t)value + 1, range.most) : range.least);
    Error unused;
    return design_check(&near, &unused) && !designs_resolve_alike(design, &far, ISA_AARCH64);
}

/* Further keys that matter even at their defaults, and that no key of the core table covers. */
static bool is_always_offered(size_t key) {
    return key == MACHINE_KEY(core.fetch_to_decode) || key == MACHINE_KEY(core.decode_to_rename) ||
           key == MACHINE_KEY(core.int_registers) || key == CACHE_KEY(CACHE_L3, latency) ||
           key == CACHE_KEY(CACHE_L3, mshrs);
}

size_t design_tunable_keys(const Design *design, KeyRole role, size_t keys[MAX_TUNABLE_KEYS]) {
    bool has_tlb = design->dtlb.entries || design->itlb.entries;
    size_t end = design_needs_cycle_core(design) ? design_key_count() : BASIC_KEYS;
    size_t count = 0;
    for (size_t key = FIRST_CORE_KEY; key < end && count < MAX_TUNABLE_KEYS; key++) {
        if (design_key_role(key) != role || key_at(key)->type == VALUE_TIME ||
            (key == BASIC_KEY(core.tlb_miss_latency) && !has_tlb) ||
            key == CACHE_KEY(CACHE_L3, assoc))
            continue;
        bool offered = design_get(design, key) != KEY_UNSET ||
                       (key_at(key)->offset != NO_FIELD && is_always_offered(key));
        if (offered && design_key_can_move(design, key))
            keys[count++] = key;
    }
    return count;
}
