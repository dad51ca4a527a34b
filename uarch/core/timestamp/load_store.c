#include "uarch/core/timestamp/load_store.h"

/* Older accesses have lost their MSHR to a younger one. Their rows are past, so the delay falls on
 * what commits next and on the store queue. */
static void absorb_displacement(TimestampCore *core) {
    Displacement *displaced = &core->memory.displacement;
    int answer = core->design.core.l1d_latency;
    Cycle held = displaced->load_fill + answer + COMMIT_DELAY;
    if (held > core->rob.last_commit) {
        core->miss_stall.held_until = held;
        note_miss_stall(core, displaced->level, held);
    }
    rob_hold_commit(&core->rob, held);
    lsq_delay_stores(&core->lsq, displaced->store_from, displaced->store_start,
                     displaced->store_fill + answer + 1);
    displaced->any = false;
}

/* A bit for each of the bytes that are in the line. */
static uint64_t byte_mask(Bytes bytes, uint64_t line) {
    uint64_t from =
        bytes.first >> LINE_SHIFT == line ? UINT64_MAX << bytes.first % LINE_BYTES : UINT64_MAX;
    uint64_t to = bytes.last >> LINE_SHIFT == line ? UINT64_MAX >> (63 - bytes.last % LINE_BYTES)
                                                   : UINT64_MAX;
    return bytes.first >> LINE_SHIFT <= line && line <= bytes.last >> LINE_SHIFT ? from & to : 0;
}

/* Each later line of an access is asked for once the cache has taken the one before, and adds a
 * cycle to the answer. */
static Access access_later_lines(TimestampCore *core, uint64_t pc, Bytes bytes, Cycle cycle,
                                 AccessKind kind, Access access, Outcome *outcome) {
    bool writes = kind == ACCESS_STORE || kind == ACCESS_WHOLE_LINE;
    bool every_line = core->design.core.line_operations;
    uint64_t count =
        ((bytes.last >> LINE_SHIFT) - (bytes.first >> LINE_SHIFT)) & UINT64_MAX >> LINE_SHIFT;
    unsigned lines_from[LEVEL_COUNT] = {0};
    lines_from[access.level]++;
    for (uint64_t i = every_line ? 1 : count; i <= count; i++) {
        uint64_t address = ((bytes.first >> LINE_SHIFT) + i) << LINE_SHIFT;
        if (writes && every_line)
            kind = byte_mask(bytes, address >> LINE_SHIFT) == UINT64_MAX ? ACCESS_WHOLE_LINE
                                                                         : ACCESS_STORE;
        Cycle spacing = every_line && i > 1;
        Access next = memory_data(&core->memory, pc, address, cycle + access.blocked + spacing,
                                  kind, outcome->hints);
        lines_from[next.level]++;
        access = (Access){.done = later(access.done, next.done + 1),
                          .blocked = (int32_t)(access.blocked + spacing + next.blocked),
                          .level = MAX(access.level, next.level),
                          .demand = MAX(access.demand, next.demand),
                          .awaited = next.done >= access.done ? next.awaited : access.awaited};
    }
    if (every_line && count > 1) {
        outcome->dlevel = MAX(outcome->dlevel, access.level);
        outcome->more_lines = MIN(lines_from[access.level] - 1, MOST_MORE_LINES) & MOST_MORE_LINES;
    }
    return access;
}

Access access_bytes(TimestampCore *core, uint64_t pc, Bytes bytes, Cycle cycle, AccessKind kind,
                    Outcome *outcome) {
    Memory *memory = &core->memory;
    Access access = memory_data(memory, pc, bytes.first, cycle, kind, outcome->hints);
    /* gem5's label is that of the first line. */
    outcome->dlevel = MAX(outcome->dlevel, access.level);
    if (RARELY((bytes.first ^ bytes.last) >> LINE_SHIFT))
        access = access_later_lines(core, pc, bytes, cycle, kind, access, outcome);
    if (RARELY(memory->displacement.any))
        absorb_displacement(core);
    core->row_demand = MAX(core->row_demand, access.demand);
    return access;
}

void maintain_line(TimestampCore *core, uint64_t pc, uint64_t address, unsigned traits,
                   const Times *times) {
    const Bytes no_data = {UINT64_MAX, UINT64_MAX}; /* so that it forwards to no load */
    const Store *previous = lsq_store_before(&core->lsq, 1);
    Cycle sent = later(times->commit + STORE_SEND_DELAY, previous->sent);
    Maintenance maintenance = {traits & TRAIT_INVALIDATE, traits & TRAIT_TO_UNIFICATION};
    Access access = memory_maintain(&core->memory, address >> LINE_SHIFT, sent, maintenance);
    lsq_add_store(&core->lsq,
                  (Store){no_data, pc, times->issue, sent, later(access.done + 1, previous->freed),
                          access.level, access.awaited});
}

Access store_bytes(TimestampCore *core, uint64_t pc, Bytes bytes, Cycle cycle, Outcome *outcome) {
    uint64_t line = bytes.last >> LINE_SHIFT;
    uint64_t deciding = core->design.core.line_operations ? bytes.first >> LINE_SHIFT : line;
    if (byte_mask(bytes, deciding) == UINT64_MAX)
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
    while (conflict.overtaken &&
           amnesty_spares(&core->store_sets.amnesty, conflict.overtaken->pc, pc)) {
        store_sets_learn(&core->store_sets, conflict.overtaken->pc, pc);
        issue = units_issue(&core->units, OP_LOAD, conflict.overtaken->issue + 1);
        conflict = lsq_search(&core->lsq, bytes, issue);
    }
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
