/* A load takes its bytes from an older store that has them all, waits for one that has only some,
 * and otherwise asks the cache. */
#include "uarch/core/cycle/access.h"
#include "uarch/core/cycle/advice.h"
#include "uarch/core/cycle/stages.h"

static void complete_in(CycleCore *core, Uop *uop, Cycle cycle) {
    uop->due = cycle;
    wheel_add(&core->answers, core->now, cycle, uop_event(core, uop));
}

static void note_ordering(CycleCore *core, const Uop *uop, uint8_t hint) {
    if (uop->right_path)
        row_in_flight(core, uop->row)->outcome.hints[HINT_ORDERING] |= hint;
}

static void wait_for_store(CycleCore *core, Uop *uop, uint32_t store) {
    Accesses *accesses = &core->accesses;
    UopId id = uop_id(core, uop);
    if (!accesses->replay_waits || id < accesses->replay_load) {
        accesses->replay_waits = true;
        accesses->replay_store = store;
        accesses->replay_load = id;
    }
    accesses->loads[uop->loads_before & accesses->load_mask].uop = 0;
    mark_place(core->scheduler.replayed, uop_place(core, uop));
    note_ordering(core, uop, ORDER_REPLAYED);
}

/* Returns whether a store that has not been sent has any of its bytes. */
static bool meets_store(CycleCore *core, Uop *uop) {
    const Accesses *accesses = &core->accesses;
    uint64_t first = uop->address, end = first + uop->size;
    for (uint32_t number = uop->stores_before; comes_after(number, accesses->stores_sent);) {
        const QueuedStore *store = &accesses->stores[--number & accesses->store_mask];
        if (store->address >= end || store->address + store->size <= first || !store->size ||
            store->microop->traits & (TRAIT_CLEAN | TRAIT_INVALIDATE))
            continue;
        if (store->address <= first && end <= store->address + store->size &&
            !(store->microop->traits & TRAIT_ATOMIC) &&
            !(uop->microop->traits & TRAIT_LOAD_RESERVED)) {
            complete_in(core, uop, core->now + core->shape.forward_latency);
            note_ordering(core, uop, ORDER_FORWARDED);
        } else {
            wait_for_store(core, uop, number);
        }
        return true;
    }
    return false;
}

static void take_answer(CycleCore *core, Uop *uop, const Answer *answer) {
    uop->due = later(uop->due, answer->cycle);
    if (RARELY(answer->source > SOURCE_L1))
        uop->own_cause = core->accesses.miss_cause = (uint8_t)cause_of_source(answer->source);
    if (uop->right_path)
        record_answer(core, uop->row, uop->code, answer);
}

void load_hear(CycleCore *core, const Answer *answer) {
    Uop *uop = event_uop(core, answer->token);
    if (!uop)
        return;
    Cycle issued_until = uop->due;
    take_answer(core, uop, answer);
    uop->lines_awaited--;
    if (uop->state != UOP_ACCESSING)
        uop->due = issued_until; /* its other line was refused, and it has yet to ask again */
    else if (!uop->lines_awaited)
        complete_in(core, uop, uop->due);
}

/* Returns false if it must issue again to send the rest. */
static bool send_lines(CycleCore *core, Uop *uop) {
    Accesses *accesses = &core->accesses;
    MemoryRequest request = {.address = uop->address,
                             .pc = uop->pc,
                             .token = uop_event(core, uop),
                             .kind = uop->microop->operation == OP_PREFETCH ? REQUEST_PREFETCH
                                                                            : REQUEST_LOAD,
                             .wrong_path = !uop->right_path,
                             .non_temporal = uop->microop->traits & TRAIT_NON_TEMPORAL};
    for (; uop->lines_sent < lines_spanned(core, uop->address, uop->size); uop->lines_sent++) {
        Answer answer;
        if (RARELY(accesses->load_ports_used == core->shape.load_ports))
            return false;
        if (RARELY(core->advisor) && uop->right_path && !uop->lines_sent)
            advice_place_line(core, uop->row, PORT_DATA, request.address);
        Sent sent = send_line(core, request, uop->size, uop->lines_sent, &answer);
        if (RARELY(sent == SENT_REFUSED))
            return false;
        accesses->load_ports_used++;
        if (sent == SENT_ANSWERED)
            take_answer(core, uop, &answer);
        else
            uop->lines_awaited++;
    }
    return true;
}

static void try_again(CycleCore *core, Uop *uop) {
    if (!core->accesses.cache_blocked) {
        make_ready(core, uop);
        return;
    }
    mark_place(core->scheduler.blocked, uop_place(core, uop));
    uop->own_cause = core->accesses.miss_cause;
}

void load_execute(CycleCore *core, Uop *uop) {
    Accesses *accesses = &core->accesses;
    if (!uop->size) { /* nobody knows where it reads, so it counts as a hit */
        if (accesses->cache_blocked)
            try_again(core, uop);
        else
            complete_in(core, uop, core->now + core->shape.hit_latency);
        return;
    }
    accesses->loads[uop->loads_before & accesses->load_mask] =
        (QueuedLoad){uop->address, uop->address + uop->size - 1, uop_id(core, uop)};
    if (buckets_meet(buckets_of(core, uop), accesses->youngest_load, uop->loads_before,
                     accesses->youngest_store, accesses->stores_sent) &&
        uop->microop->operation != OP_PREFETCH && !uop->lines_sent && meets_store(core, uop))
        return;
    if (!send_lines(core, uop)) {
        try_again(core, uop);
        return;
    }
    uop->state = UOP_ACCESSING;
    if (!uop->lines_awaited)
        complete_in(core, uop, later(uop->due, core->now + 1));
}
