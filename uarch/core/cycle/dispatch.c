/* Dispatch: a place in an issue queue, and a link from each producer that has yet to finish. */
#include "uarch/core/cycle/stages.h"
#include "uarch/core/cycle/state/skid.h"

enum { BARRIERS = UOP_READ_BARRIER | UOP_WRITE_BARRIER };

/* The first queue that has room and can run it. */
static unsigned choose_queue(const CycleCore *core, const Microop *microop) {
    for (unsigned able = core->shape.queues_of[microop->op_class]; able; able &= able - 1) {
        unsigned queue = (unsigned)__builtin_ctz(able);
        if (core->scheduler.free[queue] > 0)
            return queue;
    }
    return NO_QUEUE;
}

static bool access_queue_is_full(const CycleCore *core, const Uop *uop) {
    const Accesses *accesses = &core->accesses;
    if (microop_stores(uop->microop))
        return uop->stores_before - accesses->stores_freed >= core->shape.store_queue;
    return uop->loads_before - accesses->loads_freed >= core->shape.load_queue;
}

static void wait_for(CycleCore *core, Uop *uop, unsigned source, Uop *producer) {
    uop->next_consumer[source] = producer->consumers;
    producer->consumers = (uop_place(core, uop) + 1) << LINK_SOURCE_BITS | source;
    uop->missing_sources++;
}

static void link_sources(CycleCore *core, Uop *uop) {
    const uint8_t *sources = uop->microop->sources;
    for (unsigned i = 0; i < UOP_SOURCES && sources[i] != UOP_REG_NEVER_WRITTEN; i++) {
        uint32_t writer = core->scheduler.writer[sources[i]];
        if (writer)
            wait_for(core, uop, i, &core->ring[writer - 1]);
    }
}

static void claim_destinations(CycleCore *core, const Uop *uop, uint32_t writer) {
    const uint8_t *destinations = uop->microop->destinations;
    core->scheduler.writer[destinations[0]] = writer;
    for (unsigned i = 1; i < UOP_DESTINATIONS && destinations[i] != UOP_REG_NEVER_READ; i++)
        core->scheduler.writer[destinations[i]] = writer;
}

static void enter_access(CycleCore *core, UopId id, Uop *uop) {
    Accesses *accesses = &core->accesses;
    if (microop_stores(uop->microop)) {
        accesses->stores[uop->stores_before & accesses->store_mask] = (QueuedStore){
            .pc = uop->pc, .row = uop->row, .uop = id, .microop = uop->microop, .code = uop->code};
        core->feedback.stores_dispatched++;
    } else {
        accesses->loads[uop->loads_before & accesses->load_mask].uop = 0;
        core->feedback.loads_dispatched++;
    }
    UopId before = ordering_source(core, id, uop);
    if (before) {
        wait_for(core, uop, ORDERING_SOURCE, uop_at(core, before));
        if (uop->right_path)
            row_in_flight(core, uop->row)->outcome.hints[HINT_ORDERING] |= ORDER_HELD;
    }
}

static bool must_not_speculate(const Microop *microop) {
    return microop->flags & UOP_NON_SPECULATIVE || microop_awaits_store(microop) ||
           (microop->flags & BARRIERS && microop->operation < OP_LOAD);
}

static void note_barriers(Accesses *accesses, UopId id, const Microop *microop) {
    if (microop->flags & UOP_READ_BARRIER)
        accesses->load_barrier = id;
    if (microop->flags & UOP_WRITE_BARRIER)
        accesses->store_barrier = id;
}

static bool dispatch_one(CycleCore *core, UopId id, Uop *uop) {
    const Microop *microop = uop->microop;
    bool accesses = microop->operation >= OP_LOAD;
    unsigned queue = choose_queue(core, microop);
    if (RARELY(queue == NO_QUEUE))
        return false;
    if (RARELY(accesses && access_queue_is_full(core, uop))) {
        if (microop_stores(microop))
            blame_stores(core, uop);
        return false;
    }
    uop->dispatch_cycle = (uint32_t)core->now;
    uop->consumers = 0;
    if (RARELY(microop->traits & TRAIT_NOP)) {
        uop->queue = NO_QUEUE;
        uop->state = UOP_DONE;
        uop->ready_cycle = uop->issue_cycle = (uint32_t)core->now;
        uop->due = core->now;
        return true;
    }
    uop->queue = (uint8_t)queue;
    core->scheduler.free[queue]--;
    core->scheduler.free_total--;
    uop->state = UOP_QUEUED;
    uop->missing_sources = 0;
    link_sources(core, uop);
    claim_destinations(core, uop, uop_place(core, uop) + 1);
    if (accesses)
        enter_access(core, id, uop);
    if (RARELY(microop->flags || microop->traits & TRAIT_ATOMIC)) {
        note_barriers(&core->accesses, id, microop);
        if (must_not_speculate(microop)) {
            uop->state = UOP_HELD;
            uop->missing_sources++;
        }
    }
    if (!uop->missing_sources)
        make_ready(core, uop);
    return true;
}

void dispatch_tick(CycleCore *core) {
    Feedback *feedback = &core->feedback;
    if (RARELY(core->commit.squash_heard == core->now))
        return;
    if (feedback_after(core, core->shape.commit_to_dispatch)->rob_squashing ||
        !core->scheduler.free_total) {
        feedback->dispatch_stalled = true;
        return;
    }
    UopId id = core->dispatched, end = MIN(core->renamed, id + core->shape.dispatch_width);
    Cycle horizon = skid_horizon(core, feedback->dispatch_stalled, id, core->renamed);
    while (has_arrived(core, id, end, horizon) && dispatch_one(core, id, uop_at(core, id)))
        id++;
    feedback->dispatched = core->dispatched = id;
    feedback->dispatch_stalled = has_arrived(core, id, core->renamed, core->now);
}

static void unmark_places(CycleCore *core, UopId first, UopId end) {
    Scheduler *scheduler = &core->scheduler;
    for (UopId id = first; id < end; id = (id | 63) + 1) {
        uint64_t count = MIN(end - id, 64 - id % 64);
        uint64_t kept = ~(UINT64_MAX >> (64 - count) << id % 64);
        uint64_t word = (id & core->ring_mask) / 64;
        scheduler->ready[word] &= kept;
        scheduler->blocked[word] &= kept;
        scheduler->replayed[word] &= kept;
    }
}

/* Consumers are linked youngest first, so those that are gone lead the list. */
static void unlink_squashed(CycleCore *core, Uop *producer) {
    while (producer->consumers) {
        const Uop *consumer = &core->ring[(producer->consumers >> LINK_SOURCE_BITS) - 1];
        if (uop_id(core, consumer) < core->dispatched)
            return;
        producer->consumers =
            consumer->next_consumer[producer->consumers % (1 << LINK_SOURCE_BITS)];
    }
}

/* All is worked out afresh from the micro-ops that stay, which needs no record of what was undone.
 */
void dispatch_unwind(CycleCore *core, UopId end) {
    Scheduler *scheduler = &core->scheduler;
    unmark_places(core, core->dispatched, end);
    memset(scheduler->writer, 0, sizeof scheduler->writer);
    memcpy(scheduler->free, core->shape.queue_entries, sizeof scheduler->free);
    scheduler->free_total = core->shape.all_queue_entries;
    core->accesses.load_barrier = core->accesses.store_barrier = 0;
    for (UopId id = core->committed; id < core->dispatched; id++) {
        Uop *uop = uop_at(core, id);
        claim_destinations(core, uop, uop->state == UOP_DONE ? 0 : uop_place(core, uop) + 1);
        if (uop->state == UOP_DONE)
            continue;
        unlink_squashed(core, uop);
        note_barriers(&core->accesses, id, uop->microop);
        if (uop->queue != NO_QUEUE) {
            scheduler->free[uop->queue]--;
            scheduler->free_total--;
        }
    }
}
