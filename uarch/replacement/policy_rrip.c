#include "uarch/replacement/rrip.h"

static uint64_t distant(const PolicyState *state) {
    return (1U << state->values[RRIP_BITS]) - 1;
}

static void insert(PolicyState *state, uint64_t *set, int way) {
    uint64_t percent = (uint64_t)state->values[RRIP_LONG_PERCENT];
    set[way] = distant(state) - (percent == 100 || random_below(&state->random, 100) < percent);
}

static void touch(PolicyState *state, uint64_t *set, int way) {
    set[way] = set[way] && !state->values[RRIP_HIT_PRIORITY] ? set[way] - 1 : 0;
}

/* Ages the whole set until the victim's interval is the most distant. */
static int victim(PolicyState *state, uint64_t *set) {
    int furthest = 0;
    for (int way = 1; way < state->ways; way++)
        furthest = set[way] > set[furthest] ? way : furthest;
    uint64_t ageing = distant(state) - set[furthest];
    for (int way = 0; ageing && way < state->ways; way++)
        set[way] += ageing;
    return furthest;
}

const Policy rrip_functions = {.insert = insert, .touch = touch, .victim = victim};

uint64_t rrip_storage_bits(const int32_t *values, int ways) {
    return (uint64_t)ways * (uint64_t)values[RRIP_BITS];
}

const Plugin policy_rrip_plugin = {
    .name = "rrip",
    .gem5_class = "BRRIPRP",
    .summary = "evicts the line whose next use is predicted furthest off",
    .parameters = (const PluginParameter[])RRIP_PARAMETERS(100),
    .parameter_count = RRIP_PARAMETER_COUNT,
    .functions = &rrip_functions,
    .storage_bits = rrip_storage_bits,
};
