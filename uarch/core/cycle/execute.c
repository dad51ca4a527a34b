/* Execution: the micro-ops and the answers that are due in this cycle. */
#include "uarch/core/cycle/stages.h"

/* Returns false if a page walk puts the access off. */
static bool translate(CycleCore *core, Uop *uop) {
    if (uop->translated || !uop->size ||
        !hierarchy_tlb_misses(core->memory, PORT_DATA, uop->address))
        return true;
    uop->translated = true;
    if (uop->right_path)
        row_in_flight(core, uop->row)->outcome.tlb_miss = 1;
    uop->due = core->now + core->shape.walk_latency;
    wheel_add(&core->executions, core->now, uop->due, uop_event(core, uop));
    return false;
}

/* A store needs its address too: a load that overlaps part of it waits until the squash. */
static void guess_address(CycleCore *core, Uop *uop) {
    WrongPath *path = &core->wrong_path;
    if (!uop->code || !core->shape.wrong_path_loads)
        return;
    const Microop *microop = uop->microop;
    uint64_t named = wrong_path_address(path, row_position(core, path->row), uop->path_index);
    uint64_t address = named ? named : uop->address;
    if (microop->access && uop->code->has_two_accesses)
        address = 0;
    path->unknown += !address && microop_loads(microop);
    uop->address = address + microop->offset;
    uop->size = !address ? 0 : microop->bytes ? microop->bytes : MAX(uop->code->last_size, 1);
    uop->translated = true;
}

static void execute(CycleCore *core, Uop *uop) {
    if (uop->microop->operation < OP_LOAD) {
        write_back(core, uop);
        if (uop->is_branch)
            branch_execute(core, uop);
        return;
    }
    if (!uop->right_path && !uop->size)
        guess_address(core, uop);
    if (translate(core, uop))
        (microop_stores(uop->microop) ? store_execute : load_execute)(core, uop);
}

static void take_answer(CycleCore *core, Uop *uop) {
    (uop->state == UOP_EXECUTED ? write_back_now : write_back)(core, uop);
}

ALWAYS_INLINE void run_events(CycleCore *core, Wheel *wheel, void (*run)(CycleCore *, Uop *)) {
    const WheelSlot *slot = wheel_slot(wheel, core->now);
    for (uint32_t i = 0; i < slot->count; i++) {
        uint32_t event = slot->events[i];
        if (event & EVENT_STORE) {
            store_complete(core, event & EVENT_PLACES);
            continue;
        }
        Uop *uop = event_uop(core, event);
        if (uop && RARELY(uop->due > core->now))
            wheel_add(wheel, core->now, uop->due, event);
        else if (uop)
            run(core, uop);
    }
    wheel_clear(wheel, core->now);
    core->activity++;
}

/* The cache answers before the cycle's work begins, so its loads come first in writeback. */
void execute_tick(CycleCore *core) {
    if (wheel_is_due(&core->answers, core->now))
        run_events(core, &core->answers, take_answer);
    if (wheel_is_due(&core->executions, core->now)) {
        run_events(core, &core->executions, execute);
        core->scheduler.reports = true;
    }
}
