/* One micro-op from rename to commit. `plain` promises a CodeShape other than SHAPE_GENERAL, and is
 * a constant wherever these are inlined. */
#pragma once
#include "uarch/core/timestamp/core_state.h"

typedef struct Times {
    Cycle arrival; /* at rename */
    Cycle rename, dispatch, operands, issue, done, commit;
    uint8_t level; /* of a load */
} Times;

/* Renames a micro-op that arrived in `slot`, once its queue has room in `room`, and the ROB and the
 * issue queue have too. Returns the cycle. */
Cycle rename_when_room(TimestampCore *core, Slot slot, Cycle room);

/* Each handles the flags of a micro-op: before rename, before issue, and after commit. */
void serialize_before(TimestampCore *core, const Microop *microop, Cycle arrival);
Cycle wait_for_head(TimestampCore *core, const Microop *microop);
void order_what_follows(TimestampCore *core, const Microop *microop, Cycle done);

/* From fetch to its operands. `room` is when its load or store queue has an entry. */
ALWAYS_INLINE void dispatch(TimestampCore *core, const Microop *microop, bool plain, Cycle room,
                            Times *times) {
    Slot slot = front_end_advance(&core->front);
    times->arrival = times->rename = slot_cycle(slot);
    if (!plain && RARELY(microop->flags))
        serialize_before(core, microop, times->arrival);
    room = later(room, core->serialize_until);
    if (RARELY(room > times->arrival || !rob_is_roomy(&core->rob, times->arrival)))
        times->rename = rename_when_room(core, slot, room);
    else
        front_end_rename(&core->front, slot);
    times->dispatch = times->rename + core->design.core.dispatch_latency;
    times->operands = later(times->dispatch, operands_ready(core->ready, microop, plain));
    if (!plain && RARELY(microop->flags))
        times->operands = later(times->operands, wait_for_head(core, microop));
}

/* `access_pc` is 0 for all but loads and stores. */
ALWAYS_INLINE void commit(TimestampCore *core, const Microop *microop, bool plain,
                          Cycle leaves_queue, uint64_t access_pc, Times *times) {
    results_ready(core->ready, microop, plain, times->done);
    times->commit = rob_commit(&core->rob, times->done + COMMIT_DELAY, leaves_queue);
    if (!plain && RARELY(unit_log_is_on(&core->unit_log, &core->rob)))
        unit_log_add(&core->unit_log, &core->rob, microop, times->operands, times->issue,
                     times->done, access_pc ? store_sets_find(&core->store_sets, access_pc) : 0);
}

ALWAYS_INLINE void run_compute(TimestampCore *core, const Microop *microop, bool plain,
                               Times *times) {
    unsigned operation = microop->operation;
    dispatch(core, microop, plain, 0, times);
    if (!plain && RARELY(operation_is_unpipelined(operation)))
        times->issue = core->design.core.first_come_units
                           ? unit_log_issue(&core->unit_log, &core->units, &core->rob, core->ready,
                                            &core->store_sets, operation, times->operands)
                           : units_book(&core->units, operation, times->operands);
    else
        times->issue = units_issue(&core->units, operation, times->operands);
    times->done = times->issue + core->units.latency[operation];
    commit(core, microop, plain, times->issue, 0, times);
}
