#include "uarch/replacement/policy.h"

static uint64_t storage_bits(const int32_t *values, int ways) {
    (void)values;
    return way_number_bits(ways);
}

const Plugin policy_fifo_plugin = {
    .name = "fifo",
    .gem5_class = "FIFORP",
    .summary = "evicts the line that came first",
    .functions = &(const Policy){.insert = policy_stamp, .victim = policy_oldest},
    .storage_bits = storage_bits,
};
