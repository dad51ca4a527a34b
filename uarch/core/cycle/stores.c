/* A store looks for loads that overtook it when it executes, and goes to the cache in order once it
 * has committed. */
#include "uarch/core/cycle/access.h"
#include "uarch/core/cycle/advice.h"
#include "uarch/core/cycle/stages.h"

static QueuedStore *store_at(const Accesses *accesses, uint32_t number) {
    return &accesses->stores[number & accesses->store_mask];
}

static void squash_overtaking_load(CycleCore *core, const Uop *store) {
    const Accesses *accesses = &core->accesses;
    int shift = core->shape.order_shift;
    uint64_t first = store->address >> shift, last = (store->address + store->size - 1) >> shift;
    for (uint32_t i = store->loads_before; i != core->feedback.loads_dispatched; i++) {
        const QueuedLoad *queued = &accesses->loads[i & accesses->load_mask];
        if (!queued->uop || queued->first >> shift > last || queued->last >> shift < first)
            continue;
        const Uop *load = uop_at(core, queued->uop);
        if (!load->right_path)
            return;
        ordering_learn(core, store->pc, load->pc);
        if (amnesty_spares(&core->accesses.amnesty, store->pc, load->pc))
            return;
        squash_request(core, (Squash){.first = queued->uop,
                                      .resume = {.pc = load->pc,
                                                 .row = load->row,
                                                 .index = load->index,
                                                 .right_path = true},
                                      .cause = CAUSE_DEPENDENCES});
        return;
    }
}

void store_execute(CycleCore *core, Uop *uop) {
    Accesses *accesses = &core->accesses;
    QueuedStore *store = store_at(accesses, uop->stores_before);
    store->address = uop->address;
    store->size = uop->size;
    if (uop->size && buckets_meet(buckets_of(core, uop), accesses->youngest_store,
                                  uop->stores_before, accesses->youngest_load, uop->loads_before))
        squash_overtaking_load(core, uop);
    if (!RARELY(microop_awaits_store(uop->microop))) {
        write_back(core, uop);
        return;
    }
    uop->state = UOP_ACCESSING;
    accesses->stores_writable = uop->stores_before + 1;
}

static void complete_when_due(CycleCore *core, const QueuedStore *store) {
    uint32_t place = (uint32_t)(store - core->accesses.stores);
    wheel_add(&core->answers, core->now, store->due, EVENT_STORE | place);
}

static void take_answer(CycleCore *core, QueuedStore *store, const Answer *answer) {
    store->due = later(store->due, answer->cycle);
    if (RARELY(answer->source > SOURCE_L1))
        store->cause = core->accesses.miss_cause = core->accesses.store_cause =
            (uint8_t)cause_of_source(answer->source);
    if (!RARELY(store->microop->traits & (TRAIT_CLEAN | TRAIT_INVALIDATE))) /* it wants no line */
        record_answer(core, store->row, store->code, answer);
}

void store_hear(CycleCore *core, const Answer *answer) {
    QueuedStore *store = &core->accesses.stores[answer->token & EVENT_PLACES];
    take_answer(core, store, answer);
    if (store->row >= core->finished_rows)
        row_in_flight(core, store->row)->awaited--;
    if (!--store->lines_awaited &&
        store->lines_sent == lines_spanned(core, store->address, store->size))
        complete_when_due(core, store);
}

void store_complete(CycleCore *core, uint32_t place) {
    Accesses *accesses = &core->accesses;
    QueuedStore *store = &accesses->stores[place];
    if (RARELY(store->due > core->now)) {
        complete_when_due(core, store);
        return;
    }
    store->complete = true;
    if (RARELY(microop_awaits_store(store->microop)) && store->uop < core->dispatched) {
        Uop *uop = uop_at(core, store->uop);
        uop->own_cause = store->cause;
        write_back(core, uop);
    }
    while (accesses->stores_freed != accesses->stores_sent &&
           store_at(accesses, accesses->stores_freed)->complete) {
        accesses->stores_freed++;
        core->scheduler.reports = true;
    }
}

/* Returns whether all of it has gone. */
static bool send_lines(CycleCore *core, QueuedStore *store) {
    Accesses *accesses = &core->accesses;
    MemoryRequest request = {
        .address = store->address,
        .pc = store->pc,
        .token = EVENT_STORE | (uint32_t)(store - accesses->stores),
        .kind = (uint8_t)store_request_kind(store->microop->traits & TRAIT_CLEAN,
                                            store->microop->traits & TRAIT_INVALIDATE),
        .non_temporal = store->microop->traits & TRAIT_NON_TEMPORAL};
    unsigned lines = store->size ? lines_spanned(core, store->address, store->size) : 0;
    for (; store->lines_sent < lines; store->lines_sent++) {
        Answer answer;
        if (RARELY(accesses->store_ports_used == core->shape.store_ports)) {
            core->activity++;
            return false;
        }
        if (RARELY(core->advisor) && !store->lines_sent)
            advice_place_line(core, store->row, PORT_DATA, request.address);
        Sent sent = send_line(core, request, store->size, store->lines_sent, &answer);
        if (RARELY(sent == SENT_REFUSED))
            return false;
        accesses->store_ports_used++;
        if (sent == SENT_ANSWERED) {
            take_answer(core, store, &answer);
            continue;
        }
        store->lines_awaited++;
        if (store->row >= core->finished_rows)
            row_in_flight(core, store->row)->awaited++;
    }
    return true;
}

static void send_next(CycleCore *core) {
    Accesses *accesses = &core->accesses;
    QueuedStore *store = store_at(accesses, accesses->stores_sent);
    store->cause = store->lines_sent ? store->cause : CAUSE_DEPENDENCES;
    accesses->store_refused = !send_lines(core, store);
    if (accesses->store_refused) {
        if (accesses->cache_blocked)
            accesses->store_cause = accesses->miss_cause;
        return;
    }
    if (accesses->stores_sent == accesses->stores_freed && !store->lines_awaited)
        accesses->store_cause = store->cause;
    store->due = later(store->due, core->now + 1);
    if (!store->lines_awaited)
        complete_when_due(core, store);
    if (RARELY(accesses->replay_waits) && accesses->replay_store == accesses->stores_sent) {
        accesses->replay_waits = false;
        issue_again(core, core->scheduler.replayed);
    }
    accesses->stores_sent++;
    core->activity++;
}

/* Under total store order, and for a store that releases, those before must be done. */
static bool may_send_next(const CycleCore *core) {
    const Accesses *accesses = &core->accesses;
    if (!comes_after(accesses->stores_writable, accesses->stores_sent))
        return false;
    const Microop *microop = store_at(accesses, accesses->stores_sent)->microop;
    return accesses->stores_sent == accesses->stores_freed ||
           !(core->shape.total_store_order || microop->flags & UOP_WRITE_BARRIER);
}

void stores_tick(CycleCore *core) {
    while (may_send_next(core)) {
        send_next(core);
        if (core->accesses.store_refused)
            return;
    }
}

/* The store that was refused goes at once, and so ahead of the loads, which must issue again. */
void cache_unblocked(CycleCore *core) {
    core->accesses.cache_blocked = false;
    issue_again(core, core->scheduler.blocked);
    if (core->accesses.store_refused)
        send_next(core);
}
