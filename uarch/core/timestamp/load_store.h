/* Loads and stores from rename to the cache. */
#pragma once
#include "base/util.h"
#include "uarch/core/timestamp/back_end.h"

enum {
    LOAD_FREE_DELAY = 2, /* from a load's commit until rename can reuse its entry */
    STORE_SEND_DELAY = 2 /* from a store's commit to the cache */
};

/* The micro-op's part of its row's access. */
ALWAYS_INLINE Bytes microop_bytes(const Microop *microop, bool plain, const Row *row) {
    bool second = !plain && microop->access && row->size2;
    uint64_t first = (second ? row->addr2 : row->addr) + microop->offset;
    uint32_t size = second ? row->size2 : row->size;
    return (Bytes){first, first + (microop->bytes ? microop->bytes : size) - 1};
}

/* Cycles until the access is translated. */
static inline Cycle walk_pages(TimestampCore *core, Bytes bytes, Outcome *outcome) {
    if (!tlb_misses(&core->memory.dtlb, bytes.first >> LINE_SHIFT))
        return 0;
    outcome->tlb_miss = 1;
    note_wait(core, LEVEL_MEMORY);
    return core->design.core.tlb_miss_latency;
}

/* Any access to the cache. It raises the row's `dlevel`, and `row_demand` in the core. */
Access access_bytes(TimestampCore *core, uint64_t pc, Bytes bytes, Cycle cycle, AccessKind kind,
                    Outcome *outcome);

/* The same for a store, which may complete a line that earlier ones began. */
Access store_bytes(TimestampCore *core, uint64_t pc, Bytes bytes, Cycle cycle, Outcome *outcome);

/* A store that cleans or invalidates its line, and has committed. */
void maintain_line(TimestampCore *core, uint64_t pc, uint64_t address, unsigned traits,
                   const Times *times);

ALWAYS_INLINE bool hits_at_once(TimestampCore *core, Bytes bytes, Cycle cycle, bool writes) {
    return !RARELY((bytes.first ^ bytes.last) >> LINE_SHIFT) &&
           memory_hits_at_once(&core->memory, bytes.first >> LINE_SHIFT, cycle, writes);
}

typedef struct Meeting {
    Cycle issue;     /* again, if a store had only some of the bytes */
    Cycle violation; /* when a store that the load overtook squashes it, or 0 */
    bool forwarded;
} Meeting;

Meeting meet_stores(TimestampCore *core, uint64_t pc, Bytes bytes, Cycle issue, Outcome *outcome);

/* Returns 0, or the cycle in which the load is squashed, and then it has not entered the ROB. */
ALWAYS_INLINE Cycle run_load(TimestampCore *core, const Row *row, const Microop *microop,
                             bool plain, Times *times, Outcome *outcome) {
    uint64_t pc = row->site->pc;
    Bytes bytes = microop_bytes(microop, plain, row);
    bool prefetch = !plain && microop->operation == OP_PREFETCH;
    dispatch(core, microop, plain, lsq_load_room(&core->lsq, 0), times);
    Cycle ordered = later(store_sets_wait(&core->store_sets, pc), core->lsq.load_barrier);
    outcome->hints[HINT_ORDERING] |= ordered > times->operands ? ORDER_HELD : 0;
    times->operands = later(times->operands, ordered);
    times->issue =
        units_issue(&core->units, OP_LOAD,
                    times->operands + (row->size ? walk_pages(core, bytes, outcome) : 0));
    times->level = LEVEL_L1;

    Meeting meeting = {.issue = times->issue};
    if (RARELY(lsq_may_conflict(&core->lsq, bytes, times->issue)) && row->size && !prefetch)
        meeting = meet_stores(core, pc, bytes, times->issue, outcome);
    times->issue = meeting.issue;
    if (meeting.forwarded) {
        times->done = times->issue + 1 + core->design.core.forward_latency;
    } else {
        /* The cache answers one load on the clock edge, and that cycle's others just after it. */
        bool second = units_loads_issued(&core->units, times->issue) > 1;
        times->done = times->issue + core->units.latency[OP_LOAD] + second;
        if (row->size && !hits_at_once(core, bytes, times->issue + 1, false)) {
            core->memory.horizon = times->dispatch;
            Access access = access_bytes(core, pc, bytes, times->issue + 1,
                                         prefetch ? ACCESS_PREFETCH : ACCESS_LOAD, outcome);
            times->issue += access.blocked;
            times->done = access.done + (second && access.level == LEVEL_L1);
            times->level = access.level;
            note_wait(core, access.awaited);
        }
    }
    if (RARELY(meeting.violation))
        return meeting.violation;
    commit(core, microop, plain, times->done, pc, times);
    lsq_add_load(&core->lsq, times->commit + LOAD_FREE_DELAY);
    return 0;
}

/* The store goes to the cache in `cycle`, or after the one before it. */
ALWAYS_INLINE void write_store(TimestampCore *core, uint64_t pc, Bytes bytes, Cycle cycle,
                               const Times *times, Outcome *outcome) {
    const Store *previous = lsq_store_before(&core->lsq, 1);
    cycle = later(cycle, previous->sent);
    Access access = {.done = cycle + core->design.core.l1d_latency, .level = LEVEL_L1};
    if (!hits_at_once(core, bytes, cycle, true)) {
        core->memory.horizon = times->dispatch;
        access = store_bytes(core, pc, bytes, cycle, outcome);
    }
    Cycle freed = later(access.done + 1, previous->freed);
    uint8_t awaited = previous->freed > access.done + 1 ? previous->awaited : access.awaited;
    lsq_add_store(&core->lsq, (Store){bytes, pc, times->issue, cycle + access.blocked, freed,
                                      access.level, awaited});
    outcome->hints[HINT_ORDERING] =
        (uint8_t)CLAMP(freed - times->commit - STORE_SEND_DELAY - 3, 0, 255);
}

ALWAYS_INLINE void run_store(TimestampCore *core, const Row *row, const Microop *microop,
                             bool plain, Times *times, Outcome *outcome) {
    Lsq *lsq = &core->lsq;
    uint64_t pc = row->site->pc;
    Bytes bytes = microop_bytes(microop, plain, row);
    const Store *replaced = lsq_store_before(lsq, lsq->store_size);
    dispatch(core, microop, plain, replaced->freed, times);
    if (RARELY(replaced->freed > times->arrival)) {
        if (replaced->level > LEVEL_L1)
            note_stop(core, cause_of_level(replaced->level), times->dispatch);
        note_miss_stall(core, replaced->awaited, times->dispatch);
    }
    Cycle ordered = later(store_sets_wait(&core->store_sets, pc), lsq->store_barrier);
    times->operands = later(times->operands, ordered);
    times->issue =
        units_issue(&core->units, OP_STORE,
                    times->operands + (row->size ? walk_pages(core, bytes, outcome) : 0));
    bool conditional = !plain && microop->flags & UOP_STORE_CONDITIONAL;
    times->done = times->issue + (conditional ? core->units.latency[OP_LOAD] : 1);
    store_sets_note_store(&core->store_sets, pc, times->done);
    commit(core, microop, plain, times->done, pc, times);
    if (!row->size)
        return;
    if (RARELY(microop->traits & (TRAIT_CLEAN | TRAIT_INVALIDATE)) &&
        core->design.core.line_operations)
        maintain_line(core, pc, bytes.first, microop->traits, times);
    else
        write_store(core, pc, bytes,
                    conditional ? times->issue + 1 : times->commit + STORE_SEND_DELAY, times,
                    outcome);
}
