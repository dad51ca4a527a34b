/* Bimodal insertion (Qureshi et al., ISCA 2007): LRU, but most new lines are the next to go. */
#include "base/util.h"
#include "uarch/replacement/policy.h"

static const PluginParameter parameters[] = {
    {"recent_percent", "btp", 3, 0, 100, "of new lines, those that count as just used"},
};

static void insert(PolicyState *state, uint64_t *set, int way) {
    bool recent = random_below(&state->random, 100) < (uint64_t)state->values[0];
    set[way] = recent ? ++state->clock : 0;
}

const Plugin policy_bip_plugin = {
    .name = "bip",
    .gem5_class = "BIPRP",
    .summary = "as lru, but a new line must be used again to be kept",
    .approximate = true,
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .functions = &(const Policy){.insert = insert, .touch = policy_stamp, .victim = policy_oldest},
    .storage_bits = policy_order_bits,
};
