/* Execution and writeback. A result wakes its consumers in time to issue in the same cycle. */
#include "uarch/core/cycle/stages.h"

static void finish(CycleCore *core, Uop *uop) {
    Scheduler *scheduler = &core->scheduler;
    uop->state = UOP_DONE;
    uop->due = core->now + core->shape.writeback_to_commit + 1;
    if (uop->queue != NO_QUEUE) {
        scheduler->free[uop->queue]++;
        scheduler->free_total++;
    }
    uint32_t self = uop_place(core, uop) + 1;
    const uint8_t *destinations = uop->microop->destinations;
    for (unsigned i = 0; i < UOP_DESTINATIONS && destinations[i] != UOP_REG_NEVER_READ; i++) {
        uint32_t *writer = &scheduler->writer[destinations[i]];
        *writer = *writer == self ? 0 : *writer;
    }
    for (Link link = uop->consumers; link;) {
        Uop *consumer = &core->ring[(link >> LINK_SOURCE_BITS) - 1];
        link = consumer->next_consumer[link % (1 << LINK_SOURCE_BITS)];
        if (!--consumer->missing_sources)
            make_ready(core, consumer);
    }
}

void write_back(CycleCore *core, Uop *uop) {
    Scheduler *scheduler = &core->scheduler;
    if (scheduler->writeback_cycle < core->now) {
        scheduler->writeback_cycle = core->now;
        scheduler->writebacks = 0;
    }
    if (RARELY(scheduler->writebacks == core->shape.writeback_width)) {
        scheduler->writeback_cycle++;
        scheduler->writebacks = 0;
    }
    scheduler->writebacks++;
    if (!RARELY(scheduler->writeback_cycle > core->now)) {
        finish(core, uop);
        return;
    }
    uop->state = UOP_EXECUTED;
    uop->due = scheduler->writeback_cycle;
    wheel_add(&core->answers, core->now, uop->due, uop_event(core, uop));
}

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
    (uop->state == UOP_EXECUTED ? finish : write_back)(core, uop);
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
