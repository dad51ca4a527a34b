#include "uarch/core/timestamp/core_state.h"

#include <stdlib.h>
#include <string.h>

TimestampCore *timestamp_create(const Design *design, Error *error) {
    if (!design_check(design, error))
        return NULL;
    TimestampCore *core = allocate(1, sizeof *core, error);
    if (!core)
        return NULL;
    core->design = *design;
    const CoreTable *table = &core->design.core;
    front_end_init(&core->front, design);
    units_init(&core->units, table);
    core->lsq.load_size = (unsigned)table->load_queue;
    core->lsq.store_size = (unsigned)table->store_queue;
    core->store_sets.period = table->store_set_period;
    core->branches = branch_unit_create((PredictorKind)design->branch_predictor, error);
    if (core->branches && rob_init(&core->rob, design, error) &&
        memory_init(&core->memory, &core->design, error))
        return core;
    timestamp_free(core);
    return NULL;
}

void timestamp_free(TimestampCore *core) {
    if (!core)
        return;
    branch_unit_free(core->branches);
    branch_unit_free(core->spare_branches);
    code_map_release(&core->code);
    rob_release(&core->rob);
    memory_release(&core->memory);
    free(core);
}

void timestamp_stack(const TimestampCore *core, uint64_t cycles[CAUSE_COUNT]) {
    memcpy(cycles, core->stack, sizeof core->stack);
}

WarmCounters timestamp_counters(const TimestampCore *core) {
    WarmCounters counters = core->counters;
    counters.memory_writes = core->memory.l2.dram.writes_done;
    return counters;
}

void timestamp_be_brief(TimestampCore *core) {
    core->brief = true;
}

void timestamp_attach_swap(TimestampCore *core, L1dSwap *swap) {
    core->memory.swap = swap;
}
