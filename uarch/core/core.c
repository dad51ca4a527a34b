#include "uarch/core/core.h"

#include "uarch/core/timestamp/timestamp_core.h"

#include <stdlib.h>

struct Core {
    TimestampCore *timestamp;
};

Core *core_create(const Design *design, Error *error) {
    Core *core = allocate(1, sizeof *core, error);
    if (core && (core->timestamp = timestamp_create(design, error)))
        return core;
    free(core);
    return NULL;
}

void core_free(Core *core) {
    if (!core)
        return;
    timestamp_free(core->timestamp);
    free(core);
}

void core_be_brief(Core *core) {
    timestamp_be_brief(core->timestamp);
}

size_t core_lookahead(const Design *design) {
    (void)design;
    return SLICE_LOOKAHEAD;
}

bool core_run(Core *core, const Slice *slice, Outcome *outcomes, Error *error) {
    return timestamp_run(core->timestamp, slice, outcomes, error);
}

bool core_warm(Core *core, const Slice *slice, Error *error) {
    return timestamp_warm(core->timestamp, slice, error);
}

bool core_warm_listed(Core *core, const WarmList *list, Error *error) {
    return timestamp_warm_listed(core->timestamp, list, error);
}

WarmCounters core_counters(const Core *core) {
    return timestamp_counters(core->timestamp);
}

void core_touch(Core *core, const uint64_t *touches, size_t count) {
    timestamp_touch(core->timestamp, touches, count);
}

BranchUnit *core_branch_unit(Core *core) {
    return timestamp_branch_unit(core->timestamp);
}

void core_stack(const Core *core, uint64_t cycles[CAUSE_COUNT]) {
    timestamp_stack(core->timestamp, cycles);
}

void core_attach_swap(Core *core, L1dSwap *swap) {
    timestamp_attach_swap(core->timestamp, swap);
}
