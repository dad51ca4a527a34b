#include "uarch/core/timestamp/store_sets.h"

#include "base/util.h"

#include <string.h>

void store_sets_clear(StoreSets *sets) {
    memset(sets->set_of, 0, sizeof sets->set_of);
    sets->stores = 0;
    amnesty_forget(&sets->amnesty);
}

void store_sets_learn(StoreSets *sets, uint64_t store_pc, uint64_t load_pc) {
    uint16_t *store = &sets->set_of[store_pc / 4 % STORE_SETS];
    uint16_t *load = &sets->set_of[load_pc / 4 % STORE_SETS];
    uint16_t set = *store && *load ? MIN(*store, *load) : MAX(*store, *load);
    *store = *load = set ? set : (uint16_t)((load_pc ^ load_pc >> 10) % STORE_SETS + 1);
}
