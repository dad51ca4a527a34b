#include "uarch/core/cycle/cycle_core.h"
#include "uarch/core/cycle/clock.h"
#include "uarch/core/cycle/stages.h"

#include <stdlib.h>

/* Past the last row that is fetched, a wrong path reads what the right one does. */
enum { ROWS_READ_AHEAD = RIGHT_PATH_ROWS + 32 };

size_t cycle_core_lookahead(const Design *design) {
    return (size_t)MIN(design->rob_size + 672 + RIGHT_PATH_ROWS, ROWS_IN_FLIGHT);
}

CycleCore *cycle_core_create(const Design *design, Error *error) {
    CycleCore *core = design_check(design, error) ? allocate(1, sizeof *core, error) : NULL;
    if (!core)
        return NULL;
    core->design = *design;
    if (!design->advisor || (core->advisor = design->advisor->make(design->advisor, design, error)))
        return core;
    free(core);
    return NULL;
}

void cycle_core_free(CycleCore *core) {
    if (!core)
        return;
    if (core->advisor)
        core->advisor->free(core->advisor);
    speculation_free(core->branches);
    speculation_free(core->spare_branches);
    hierarchy_free(core->memory);
    code_map_release(&core->code);
    free(core->ring);
    free(core->scheduler.ready);
    free(core->accesses.loads);
    free(core->accesses.stores);
    free(core->accesses.store_sets);
    free(core->accesses.last_store);
    free(core);
}

static bool allocate_queues(CycleCore *core, Error *error) {
    const Shape *shape = &core->shape;
    Scheduler *scheduler = &core->scheduler;
    Accesses *accesses = &core->accesses;
    uint64_t places = power_of_two_from(MAX(shape_capacity(shape) + 1, 64));
    uint64_t loads = power_of_two_from(shape->load_queue);
    uint64_t stores = power_of_two_from(shape->store_queue);
    core->ring_mask = places - 1;
    accesses->load_mask = (uint32_t)loads - 1;
    accesses->store_mask = (uint32_t)stores - 1;
    core->ring = allocate(places, sizeof(Uop), error);
    scheduler->ready = allocate(3 * places / 64, sizeof(uint64_t), error);
    accesses->loads = allocate(loads, sizeof(QueuedLoad), error);
    accesses->stores = allocate(stores, sizeof(QueuedStore), error);
    accesses->store_sets = allocate(shape->store_set_entries, sizeof(StoreSetEntry), error);
    accesses->last_store = allocate(shape->store_set_count, sizeof(UopId), error);
    if (!core->ring || !scheduler->ready || !accesses->loads || !accesses->stores ||
        !accesses->store_sets || !accesses->last_store)
        return false;
    scheduler->blocked = scheduler->ready + places / 64;
    scheduler->replayed = scheduler->blocked + places / 64;
    return true;
}

static void start_empty(CycleCore *core) {
    const Shape *shape = &core->shape;
    core->now = 1;
    core->committed = core->in_rob = core->dispatched = core->renamed = 1; /* id 0 is "none" */
    core->decoded = core->sent = core->fetched = core->scheduler.commits_heard = 1;
    core->feedback = (Feedback){.dispatched = 1,
                                .committed = 1,
                                .free_rob = shape->rob_size,
                                .free_queue = shape->all_queue_entries,
                                .free_loads = (int32_t)shape->load_queue,
                                .free_stores = (int32_t)shape->store_queue,
                                .drained = true};
    for (int i = 0; i < FEEDBACK_HISTORY; i++)
        core->history[i] = core->feedback;
    core->fetch.block = NO_BLOCK;
    core->accesses.store_cause = core->accesses.miss_cause = CAUSE_DEPENDENCES;
    dispatch_unwind(core, core->dispatched);
}

bool cycle_core_build(CycleCore *core, Isa isa, Error *error) {
    if (core->memory)
        return true;
    Machine *machine = allocate(1, sizeof *machine, error);
    if (!machine)
        return false;
    design_resolve_for(&core->design, isa, machine);
    shape_init(&core->shape, machine, isa);
    core->code.version = machine->gem5 >= 25 ? GEM5_25 : GEM5_24;
    core->row_reach = cycle_core_lookahead(&core->design) - ROWS_READ_AHEAD;
    core->branches = allocate_queues(core, error) ? speculation_create(machine, error) : NULL;
    core->memory = core->branches ? hierarchy_create(&core->design, error) : NULL;
    free(machine);
    if (core->memory)
        start_empty(core);
    return core->memory != NULL;
}

static void give_outcomes(CycleCore *core, uint64_t from, uint64_t end, Outcome *outcomes) {
    for (uint64_t row = from; row < end; row++) {
        const Outcome *outcome = &row_in_flight(core, row)->outcome;
        outcomes[row - core->first_row] = *outcome;
        core->stack[outcome->cause] += outcome->retire_step;
    }
}

/* A store that is given up on has been waiting for too long to have hit any cache. */
static void finish_rows(CycleCore *core) {
    uint64_t end = clock_finished_rows(core);
    for (; core->finished_rows < end; core->finished_rows++) {
        RowInFlight *row = row_in_flight(core, core->finished_rows);
        if (RARELY(row->awaited)) {
            row->outcome.dlevel = LEVEL_MEMORY;
            row->outcome.l3_miss = core->shape.has_l3;
        }
    }
}

static bool run_slice(CycleCore *core, const Slice *slice, Outcome *outcomes, Error *error) {
    if (!slice->count)
        return true;
    if (!cycle_core_build(core, slice->rows->site->isa, error))
        return false;
    core->rows = slice->rows;
    core->error = error;
    core->end_row = core->first_row + slice->count + slice->ahead;
    core->wrong_path.right_is_read = false;
    stay_awake(core, core->now + 1);
    if (!core->running) {
        FetchPoint first = {
            .pc = slice->rows->site->pc, .row = core->first_row, .right_path = true};
        fetch_restart(core, first, core->now - 1, CAUSE_BASE);
        core->running = true;
    }
    uint64_t end = core->first_row + slice->count;
    for (uint64_t given = core->first_row;;) {
        uint64_t finished = MIN(core->finished_rows, end);
        give_outcomes(core, given, finished, outcomes);
        if ((given = finished) == end)
            break;
        bool goes_on = clock_tick(core);
        if (RARELY(core->failed))
            return false;
        finish_rows(core);
        if (RARELY(!goes_on) && core->finished_rows == given)
            return FAIL(error, "the core is stuck at pc %#llx, which is a fault in tao",
                        (unsigned long long)row_at(core, given)->site->pc);
        if (RARELY(!goes_on))
            stay_awake(core, core->now + 1);
    }
    core->first_row = end;
    return true;
}

bool cycle_core_run(CycleCore *core, const Slice *slice, Outcome *outcomes, Error *error) {
    Advisor *advisor = core->advisor;
    if (!advisor)
        return run_slice(core, slice, outcomes, error);
    for (size_t done = 0; done < slice->count; done += ADVISED_SLICE) {
        size_t count = MIN(slice->count - done, (size_t)ADVISED_SLICE);
        size_t ahead = MIN(slice->count + slice->ahead - done - count, (size_t)ROWS_IN_FLIGHT);
        Slice part = {slice->rows + done, slice->labels ? slice->labels + done : NULL, count,
                      ahead};
        uint64_t first_row = core->first_row;
        advisor->prepare(advisor, &part, first_row);
        if (!run_slice(core, &part, outcomes + done, error))
            return false;
        advisor->revise(advisor, first_row, count, outcomes + done);
    }
    return true;
}

void cycle_core_be_brief(CycleCore *core) {
    core->brief = true;
}

WarmCounters cycle_core_counters(const CycleCore *core) {
    return core->counters;
}

void cycle_core_stack(const CycleCore *core, uint64_t cycles[CAUSE_COUNT]) {
    memcpy(cycles, core->stack, sizeof core->stack);
}
