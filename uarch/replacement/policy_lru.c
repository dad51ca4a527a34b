/* Caches and warming inline this policy's `touch`. */
#include "uarch/replacement/policy.h"

static uint64_t storage_bits(const int32_t *values, int ways) {
    (void)values;
    return (uint64_t)ways * way_number_bits(ways);
}

const Plugin policy_lru_plugin = {
    .name = "lru",
    .gem5_class = "LRURP",
    .summary = "evicts the line that was used longest ago",
    .functions =
        &(const Policy){.insert = policy_stamp, .touch = policy_stamp, .victim = policy_oldest},
    .storage_bits = storage_bits,
};
