/* Store sets (Chrysos and Emer, 1998): an access that was once caught in a memory-order violation
 * waits for the last store of its set, unless that has issued. A barrier comes before any set. */
#include "uarch/core/cycle/stages.h"

static StoreSetEntry *entry_of(const CycleCore *core, uint64_t pc) {
    return &core->accesses.store_sets[pc >> 2 & (core->shape.store_set_entries - 1)];
}

/* Plus 1; 0 is none. Only later versions of gem5 tag the entries. */
static uint32_t set_of(const CycleCore *core, uint64_t pc) {
    const StoreSetEntry *entry = entry_of(core, pc);
    return entry->pc >> 2 == pc >> 2 || !core->shape.store_sets_tagged ? entry->set : 0;
}

static bool is_unfinished(const CycleCore *core, UopId other, UopId id) {
    return other >= core->committed && other < id && uop_at(core, other)->state != UOP_DONE;
}

/* A squash leaves `last_store` alone, so the id there may since have gone to another micro-op. */
static UopId store_to_wait_for(const CycleCore *core, uint32_t set, UopId id) {
    UopId last = core->accesses.last_store[set - 1];
    const Uop *store = uop_at(core, last);
    return is_unfinished(core, last, id) && store->state <= UOP_QUEUED &&
                   microop_stores(store->microop) && set_of(core, store->pc) == set
               ? last
               : 0;
}

void ordering_clear(CycleCore *core) {
    memset(core->accesses.store_sets, 0, core->shape.store_set_entries * sizeof(StoreSetEntry));
    amnesty_forget(&core->accesses.amnesty);
}

UopId ordering_source(CycleCore *core, UopId id, const Uop *uop) {
    Accesses *accesses = &core->accesses;
    bool stores = microop_stores(uop->microop);
    if (stores && RARELY(++accesses->stores_since_clearing > core->shape.store_set_period)) {
        ordering_clear(core);
        accesses->stores_since_clearing = 0;
    }
    uint32_t set = set_of(core, uop->pc);
    UopId barrier = stores ? accesses->store_barrier : accesses->load_barrier;
    UopId source = is_unfinished(core, barrier, id) ? barrier
                   : set                            ? store_to_wait_for(core, set, id)
                                                    : 0;
    if (stores && set)
        accesses->last_store[set - 1] = id;
    return source;
}

void ordering_learn(CycleCore *core, uint64_t store_pc, uint64_t load_pc) {
    uint32_t store = set_of(core, store_pc), load = set_of(core, load_pc);
    uint32_t set = store && load ? MIN(store, load) : MAX(store, load);
    if (!set)
        set = (uint32_t)((load_pc ^ load_pc >> 10) % core->shape.store_set_count) + 1;
    *entry_of(core, load_pc) = (StoreSetEntry){load_pc, set};
    *entry_of(core, store_pc) = (StoreSetEntry){store_pc, set};
}
