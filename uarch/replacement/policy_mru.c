#include "uarch/replacement/policy.h"

static void stamp(PolicyState *state, uint64_t *set, int way) {
    set[way] = UINT64_MAX - ++state->clock;
}

const Plugin policy_mru_plugin = {
    .name = "mru",
    .gem5_class = "MRURP",
    .summary = "evicts the line that was used last",
    .approximate = true,
    .functions = &(const Policy){.insert = stamp, .touch = stamp, .victim = policy_oldest},
    .storage_bits = policy_order_bits,
};
