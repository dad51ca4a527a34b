/* Writeback. A result wakes its consumers in time to issue in the same cycle. */
#include "uarch/core/cycle/stages.h"

void write_back_now(CycleCore *core, Uop *uop) {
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
        write_back_now(core, uop);
        return;
    }
    uop->state = UOP_EXECUTED;
    uop->due = scheduler->writeback_cycle;
    wheel_add(&core->answers, core->now, uop->due, uop_event(core, uop));
}
