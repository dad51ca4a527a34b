#include "uarch/core/timestamp/back_end.h"

enum {
    AT_HEAD_DELAY = 3, /* from the commit before to the issue of what must not speculate */
    TRAP_DELAY = 2     /* from the end of a trap to its squash */
};

enum { BARRIERS = UOP_READ_BARRIER | UOP_WRITE_BARRIER };

Cycle rename_when_room(TimestampCore *core, Slot slot, Cycle room) {
    Cycle cycle = issue_queue_room(&core->rob, later(slot_cycle(slot), room));
    cycle = rob_room(&core->rob, &core->front, cycle);
    front_end_rename_in(&core->front, slot, cycle);
    return cycle;
}

static Cycle stores_drained(const TimestampCore *core) {
    return lsq_store_before(&core->lsq, 1)->freed;
}

static Cycle pipeline_drained(TimestampCore *core) {
    Cycle committed = core->rob.last_commit + 1;
    if (stores_drained(core) > committed)
        note_miss_stall(core, lsq_store_before(&core->lsq, 1)->awaited, stores_drained(core));
    return later(committed, stores_drained(core));
}

void serialize_before(TimestampCore *core, const Microop *microop, Cycle arrival) {
    if (microop->flags & UOP_SERIALIZE_BEFORE)
        core->serialize_until = later(pipeline_drained(core), arrival + 1);
}

Cycle wait_for_head(TimestampCore *core, const Microop *microop) {
    bool is_barrier = microop->operation < OP_LOAD && microop->flags & BARRIERS;
    if (!is_barrier && !(microop->flags & (UOP_NON_SPECULATIVE | UOP_STORE_CONDITIONAL)))
        return 0;
    Cycle at_head = core->rob.last_commit + AT_HEAD_DELAY;
    if (stores_drained(core) >= at_head)
        note_wait(core, lsq_store_before(&core->lsq, 1)->awaited);
    return later(at_head, stores_drained(core) + 1);
}

void order_what_follows(TimestampCore *core, const Microop *microop, Cycle done) {
    if (microop->flags & UOP_READ_BARRIER)
        core->lsq.load_barrier = done;
    if (microop->flags & UOP_WRITE_BARRIER)
        core->lsq.store_barrier = done;
    if (microop->flags & (UOP_SERIALIZE_AFTER | UOP_STORE_CONDITIONAL))
        core->serialize_until = pipeline_drained(core);
    if (microop->flags & (UOP_SQUASH_AFTER | UOP_TRAP)) {
        const CoreTable *table = &core->design.core;
        Cycle trap = microop->flags & UOP_TRAP ? table->trap_latency + TRAP_DELAY : 1;
        front_end_squash(&core->front, core->rob.last_commit + trap + table->redirect_latency, 0,
                         0);
        core->front.line = NO_LINE;
    }
}
