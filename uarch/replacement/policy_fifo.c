#include "uarch/replacement/policy.h"

const Plugin policy_fifo_plugin = {
    .name = "fifo",
    .gem5_class = "FIFORP",
    .summary = "evicts the line that came first",
    .functions = &(const Policy){.insert = policy_stamp, .victim = policy_oldest},
};
