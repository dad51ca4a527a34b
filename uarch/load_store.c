#include "uarch/load_store.h"

/* Older accesses have lost their MSHR to a younger one. Their rows are past, so the delay falls on
 * what commits next and on the store queue. */
static void absorb_displacement(Core *core) {
    Displacement *displaced = &core->memory.displacement;
    int answer = core->design.core.l1d_latency;
    window_hold_commit(&core->window, displaced->load_fill + answer + COMMIT_DELAY);
    lsq_delay_stores(&core->lsq, displaced->store_from, displaced->store_start,
                     displaced->store_fill + answer + 1);
    displaced->any = false;
}

Access access_bytes(Core *core, Bytes bytes, Cycle cycle, AccessKind kind, Outcome *outcome) {
    Memory *memory = &core->memory;
    Access access = memory_data(memory, bytes.first >> LINE_SHIFT, cycle, kind, outcome->hints);
    outcome->dlevel =
        MAX(outcome->dlevel, access.level); /* gem5's label is that of the first line */
    if (RARELY((bytes.first ^ bytes.last) >> LINE_SHIFT)) {
        Access second = memory_data(memory, bytes.last >> LINE_SHIFT, cycle + access.blocked, kind,
                                    outcome->hints);
        access = (Access){later(access.done, second.done + 1), access.blocked + second.blocked,
                          MAX(access.level, second.level), MAX(access.demand, second.demand)};
    }
    if (RARELY(memory->displacement.any))
        absorb_displacement(core);
    core->row_demand = MAX(core->row_demand, access.demand);
    return access;
}

Meeting meet_stores(Core *core, uint64_t pc, Bytes bytes, Cycle issue, Outcome *outcome) {
    Conflict conflict = lsq_search(&core->lsq, bytes, issue);
    uint8_t hint = conflict.forwards ? ORDER_FORWARDED : 0;
    if (conflict.source && !conflict.forwards) {
        issue = units_issue(&core->units, OP_LOAD, conflict.source->sent + 1);
        conflict = lsq_search(&core->lsq, bytes, issue);
        hint = ORDER_REPLAYED;
    }
    Meeting meeting = {.issue = issue, .forwarded = conflict.forwards};
    if (conflict.overtaken) {
        store_sets_learn(&core->store_sets, conflict.overtaken->pc, pc);
        meeting.violation = conflict.overtaken->issue + 1 + SQUASH_DELAY;
        hint = ORDER_VIOLATED;
    }
    outcome->hints[HINT_ORDERING] |= hint;
    return meeting;
}
