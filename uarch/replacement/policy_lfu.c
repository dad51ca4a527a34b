#include "uarch/replacement/policy.h"

static void insert(PolicyState *state, uint64_t *set, int way) {
    (void)state;
    set[way] = 1;
}

static void touch(PolicyState *state, uint64_t *set, int way) {
    (void)state;
    set[way]++;
}

static uint64_t storage_bits(const int32_t *values, int ways) {
    enum { COUNTER_BITS = 8 };
    (void)values;
    return (uint64_t)ways * COUNTER_BITS;
}

const Plugin policy_lfu_plugin = {
    .name = "lfu",
    .gem5_class = "LFURP",
    .summary = "evicts the line that was used least often",
    .approximate = true,
    .functions = &(const Policy){.insert = insert, .touch = touch, .victim = policy_oldest},
    .storage_bits = storage_bits,
};
