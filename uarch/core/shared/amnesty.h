/* Warming cannot teach store sets, so a sample meets far more than its share of the memory-order
 * violations that do. While it is on, an amnesty spares each pair of a store and a load its first
 * squash since the sets were cleared. */
#pragma once
#include "base/random.h"

#include <stdbool.h>
#include <string.h>

typedef struct Amnesty {
    bool on;
    uint64_t pairs[128]; /* a bit for each that has been caught, by its hash */
} Amnesty;

static inline bool amnesty_spares(Amnesty *amnesty, uint64_t store_pc, uint64_t load_pc) {
    uint64_t hash = hash_mix(hash_mix(store_pc) + load_pc) % (8 * sizeof amnesty->pairs);
    uint64_t *word = &amnesty->pairs[hash / 64], bit = (uint64_t)1 << hash % 64;
    bool first = !(*word & bit);
    *word |= bit;
    return amnesty->on && first;
}

static inline void amnesty_forget(Amnesty *amnesty) {
    memset(amnesty->pairs, 0, sizeof amnesty->pairs);
}
