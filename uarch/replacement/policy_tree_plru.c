/* A binary tree over the ways, whose nodes point away from the latest use. It is laid out as a
 * heap: the first ways - 1 words of a set are its nodes, and the ways are the leaves after them. */
#include "uarch/replacement/policy.h"

static void point(const PolicyState *state, uint64_t *set, int way, bool towards) {
    for (int node = way + state->ways - 1; node; node = (node - 1) / 2) {
        bool is_right = node % 2 == 0;
        set[(node - 1) / 2] = is_right == towards;
    }
}

static void touch(PolicyState *state, uint64_t *set, int way) {
    point(state, set, way, false);
}

static void invalidate(PolicyState *state, uint64_t *set, int way) {
    point(state, set, way, true);
}

// NOLINTNEXTLINE(readability-non-const-parameter): the table fixes the type
static int victim(PolicyState *state, uint64_t *set) {
    int node = 0;
    while (node < state->ways - 1)
        node = 2 * node + 1 + (int)set[node];
    return node - (state->ways - 1);
}

static uint64_t storage_bits(const int32_t *values, int ways) {
    (void)values;
    return (uint64_t)ways - 1;
}

const Plugin policy_tree_plru_plugin = {
    .name = "tree_plru",
    .gem5_class = "TreePLRURP",
    .summary = "approximates LRU with a tree of bits",
    .gem5_fixed = "num_leaves",
    .functions = &(const Policy){touch, touch, invalidate, victim},
    .storage_bits = storage_bits,
};
