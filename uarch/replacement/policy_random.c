#include "uarch/replacement/policy.h"

// NOLINTNEXTLINE(readability-non-const-parameter): the table fixes the type
static int victim(PolicyState *state, uint64_t *set) {
    (void)set;
    return (int)random_below(&state->random, (uint64_t)state->ways);
}

const Plugin policy_random_plugin = {
    .name = "random",
    .gem5_class = "RandomRP",
    .summary = "evicts any line, by a seeded draw",
    .functions = &(const Policy){.victim = victim},
};
