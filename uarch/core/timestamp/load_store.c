#include "uarch/core/timestamp/load_store.h"

/* Older accesses have lost their MSHR to a younger one. Their rows are past, so the delay falls on
 * what commits next and on the store queue. */
static void absorb_displacement(TimestampCore *core) {
    Displacement *displaced = &core->memory.displacement;
    int answer = core->design.core.l1d_latency;
    window_hold_commit(&core->window, displaced->load_fill + answer + COMMIT_DELAY);
    lsq_delay_stores(&core->lsq, displaced->store_from, displaced->store_start,
                     displaced->store_fill + answer + 1);
    displaced->any = false;
}

Access access_bytes(TimestampCore *core, uint64_t pc, Bytes bytes, Cycle cycle, AccessKind kind,
                    Outcome *outcome) {
    Memory *memory = &core->memory;
    Access access = memory_data(memory, pc, bytes.first, cycle, kind, outcome->hints);
    outcome->dlevel =
        MAX(outcome->dlevel, access.level); /* gem5's label is that of the first line */
    if (RARELY((bytes.first ^ bytes.last) >> LINE_SHIFT)) {
        Access second = memory_data(memory, pc, bytes.last >> LINE_SHIFT << LINE_SHIFT,
                                    cycle + access.blocked, kind, outcome->hints);
        access = (Access){later(access.done, second.done + 1), access.blocked + second.blocked,
                          MAX(access.level, second.level), MAX(access.demand, second.demand), 0};
    }
    if (RARELY(memory->displacement.any))
        absorb_displacement(core);
    core->row_demand = MAX(core->row_demand, access.demand);
    return access;
}

/* A bit for each of the bytes that are in the line. */
static uint64_t byte_mask(Bytes bytes, uint64_t line) {
    uint64_t from =
        bytes.first >> LINE_SHIFT == line ? UINT64_MAX << bytes.first % LINE_BYTES : UINT64_MAX;
    uint64_t to = bytes.last >> LINE_SHIFT == line ? UINT64_MAX >> (63 - bytes.last % LINE_BYTES)
                                                   : UINT64_MAX;
    return bytes.first >> LINE_SHIFT <= line && line <= bytes.last >> LINE_SHIFT ? from & to : 0;
}

Access store_bytes(TimestampCore *core, uint64_t pc, Bytes bytes, Cycle cycle, Outcome *outcome) {
    uint64_t line = bytes.last >> LINE_SHIFT;
    if (byte_mask(bytes, line) == UINT64_MAX)
        return access_bytes(core, pc, bytes, cycle, ACCESS_WHOLE_LINE, outcome);
    Access access = access_bytes(core, pc, bytes, cycle, ACCESS_STORE, outcome);
    Burst *burst = &core->lsq.burst;

    bool joins = cycle + access.blocked < burst->until;
    burst->written |= joins ? byte_mask(bytes, burst->line) : 0;
    if (joins && burst->written == UINT64_MAX) {
        Cycle done = memory_cover_line(&core->memory, burst->line, cycle);
        if (done)
            lsq_hasten_burst(&core->lsq, done + 1);
        access.done = done && line == burst->line ? done : access.done;
        burst->until = 0;
    }
    if (access.level == LEVEL_MEMORY)
        *burst =
            (Burst){line, byte_mask(bytes, line),
                    cycle + access.blocked + core->design.core.l1d_latency, core->lsq.store_count};
    return access;
}

Meeting meet_stores(TimestampCore *core, uint64_t pc, Bytes bytes, Cycle issue, Outcome *outcome) {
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
