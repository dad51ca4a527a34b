/* A way's word is the time that it joined the queue, above a bit for a use since. */
#include "uarch/replacement/policy.h"

static void insert(PolicyState *state, uint64_t *set, int way) {
    set[way] = ++state->clock << 1;
}

static void touch(PolicyState *state, uint64_t *set, int way) {
    (void)state;
    set[way] |= 1;
}

static int victim(PolicyState *state, uint64_t *set) {
    int way;
    while (set[way = policy_oldest(state, set)] & 1)
        insert(state, set, way);
    return way;
}

static uint64_t storage_bits(const int32_t *values, int ways) {
    (void)values;
    return (uint64_t)ways + way_number_bits(ways);
}

const Plugin policy_second_chance_plugin = {
    .name = "second_chance",
    .gem5_class = "SecondChanceRP",
    .summary = "as fifo, but a line that was used again goes to the back once",
    .approximate = true,
    .functions = &(const Policy){.insert = insert, .touch = touch, .victim = victim},
    .storage_bits = storage_bits,
};
