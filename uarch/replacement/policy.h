/* A replacement policy is a file policy_NAME.c that defines `const Plugin policy_NAME_plugin`,
 * whose functions are a Policy. It keeps a word for each way of a set, which starts as 0. */
#pragma once
#include "base/random.h"
#include "uarch/design/plugin.h"

/* What the sets of one table share. */
typedef struct PolicyState {
    const int32_t *values; /* of the plugin's parameters */
    int ways;
    uint64_t clock; /* for the policy to count with */
    Random random;
} PolicyState;

typedef void PolicyUpdate(PolicyState *state, uint64_t *set, int way);

typedef struct Policy {
    PolicyUpdate *insert, *touch; /* either may be NULL */
    /* If NULL, empty ways are filled first, and `victim` is asked only about a full set. */
    PolicyUpdate *invalidate;
    int (*victim)(PolicyState *state, uint64_t *set);
} Policy;

static inline uint64_t way_number_bits(int ways) {
    return ways > 1 ? 32 - (uint64_t)__builtin_clz((unsigned)ways - 1) : 0;
}

/* For policies that order ways by time. */
static inline uint64_t policy_order_bits(const int32_t *values, int ways) {
    (void)values;
    return (uint64_t)ways * way_number_bits(ways);
}

static inline void policy_stamp(PolicyState *state, uint64_t *set, int way) {
    set[way] = ++state->clock;
}

static inline int policy_oldest(PolicyState *state, uint64_t *set) {
    int oldest = 0;
    uint64_t stamp = set[0];
    for (int way = 1; way < state->ways; way++) {
        oldest = set[way] < stamp ? way : oldest;
        stamp = set[way] < stamp ? set[way] : stamp;
    }
    return oldest;
}
