/* Store sets (Chrysos and Emer, 1998): a load or store that was once caught in a memory-order
 * violation waits for the last store of its set. */
#pragma once
#include "uarch/core/shared/amnesty.h"
#include "uarch/cycle.h"

/* gem5 drops two bits of the pc on every ISA. */
enum { STORE_SETS = 1024 };

typedef struct StoreSets {
    uint16_t set_of[STORE_SETS];      /* by pc; 0 is no set */
    Cycle store_done[STORE_SETS + 1]; /* by set */
    int64_t stores, period;
    Amnesty amnesty;
} StoreSets;

static inline unsigned store_sets_find(const StoreSets *sets, uint64_t pc) {
    return sets->set_of[pc / 4 % STORE_SETS];
}

/* When the access at `pc` may issue. */
static inline Cycle store_sets_wait(const StoreSets *sets, uint64_t pc) {
    return sets->store_done[store_sets_find(sets, pc)];
}

void store_sets_clear(StoreSets *sets);

static inline void store_sets_note_store(StoreSets *sets, uint64_t pc, Cycle done) {
    if (RARELY(++sets->stores > sets->period))
        store_sets_clear(sets);
    sets->store_done[store_sets_find(sets, pc)] = done;
    sets->store_done[0] = 0;
}

void store_sets_learn(StoreSets *sets, uint64_t store_pc, uint64_t load_pc);
