#include "uarch/core/core.h"

#include "base/util.h"
#include "uarch/core/cycle/cycle_core.h"
#include "uarch/core/timestamp/timestamp_core.h"

#include <stdlib.h>

struct Core {
    TimestampCore *timestamp; /* one of these two is NULL */
    CycleCore *cycle;
    WarmLister lister; /* these two are for core_warm */
    WarmList list;
};

Core *core_create(const Design *design, Error *error) {
    Core *core = allocate(1, sizeof *core, error);
    if (!core)
        return NULL;
    if (design_needs_cycle_core(design))
        core->cycle = cycle_core_create(design, error);
    else
        core->timestamp = timestamp_create(design, error);
    if (core->cycle || core->timestamp)
        return core;
    free(core);
    return NULL;
}

void core_free(Core *core) {
    if (!core)
        return;
    timestamp_free(core->timestamp);
    cycle_core_free(core->cycle);
    warm_lister_release(&core->lister);
    free(core->list.fetches);
    free(core);
}

void core_be_brief(Core *core) {
    if (core->cycle)
        cycle_core_be_brief(core->cycle);
    else
        timestamp_be_brief(core->timestamp);
}

size_t core_lookahead(const Design *design) {
    return design_needs_cycle_core(design) ? cycle_core_lookahead(design) : SLICE_LOOKAHEAD;
}

bool core_run(Core *core, const Slice *slice, Outcome *outcomes, Error *error) {
    return core->cycle ? cycle_core_run(core->cycle, slice, outcomes, error)
                       : timestamp_run(core->timestamp, slice, outcomes, error);
}

bool core_warm(Core *core, const Slice *slice, Error *error) {
    bool ok = core->list.fetches || warm_room_create(WARM_LIST_ROWS, &core->list, error);
    for (size_t first = 0; ok && first < slice->count; first += WARM_LIST_ROWS) {
        size_t count = MIN(slice->count - first, (size_t)WARM_LIST_ROWS);
        Slice part = {.rows = slice->rows + first,
                      .count = count,
                      .ahead = slice->count + slice->ahead - first - count};
        ok = warm_list(&core->lister, &part, &core->list, error) &&
             core_warm_listed(core, &core->list, error);
    }
    return ok;
}

bool core_warm_listed(Core *core, const WarmList *list, Error *error) {
    return core->cycle ? cycle_core_warm_listed(core->cycle, list, error)
                       : timestamp_warm_listed(core->timestamp, list, error);
}

WarmCounters core_counters(const Core *core) {
    return core->cycle ? cycle_core_counters(core->cycle) : timestamp_counters(core->timestamp);
}

bool core_touch(Core *core, Isa isa, const Touches *touches, Error *error) {
    if (core->cycle)
        return cycle_core_touch(core->cycle, isa, touches, error);
    timestamp_touch(core->timestamp, touches);
    return true;
}

uint64_t core_warm_branches(Core *core, bool spare, const WarmBranch *branches, size_t count) {
    return core->cycle
               ? cycle_core_warm_branches(core->cycle, spare, branches, branches + count)
               : timestamp_warm_branches(core->timestamp, spare, branches, branches + count);
}

bool core_copy_predictor(Core *core, Error *error) {
    return core->cycle ? cycle_core_copy_predictor(core->cycle, error)
                       : timestamp_copy_predictor(core->timestamp, error);
}

void core_forgive_violations(Core *core, bool forgiving) {
    if (core->cycle)
        cycle_core_forgive_violations(core->cycle, forgiving);
    else
        timestamp_forgive_violations(core->timestamp, forgiving);
}

void core_clear_store_sets(Core *core) {
    if (core->cycle)
        cycle_core_clear_store_sets(core->cycle);
    else
        timestamp_clear_store_sets(core->timestamp);
}

void core_stack(const Core *core, uint64_t cycles[CAUSE_COUNT]) {
    if (core->cycle)
        cycle_core_stack(core->cycle, cycles);
    else
        timestamp_stack(core->timestamp, cycles);
}

void core_attach_swap(Core *core, L1dSwap *swap) {
    timestamp_attach_swap(core->timestamp, swap);
}
