/* Caches and warming inline this policy's `touch`. */
#include "uarch/replacement/policy.h"

const Plugin policy_lru_plugin = {
    .name = "lru",
    .gem5_class = "LRURP",
    .summary = "evicts the line that was used longest ago",
    .functions =
        &(const Policy){.insert = policy_stamp, .touch = policy_stamp, .victim = policy_oldest},
    .storage_bits = policy_order_bits,
};
