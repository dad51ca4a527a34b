/* Charges each cycle to a part of the CPI stack. */
#pragma once
#include "uarch/core/timestamp/back_end.h"

/* Of a retire step that base cycles do not pay for. */
typedef struct Blame {
    Cause late, own; /* for the row's late dispatch, and for its execution */
} Blame;

/* A row may wait for a miss that is not its own: one that it joined, one that took the last MSHR,
 * or one that filled a queue. */
ALWAYS_INLINE Blame trace_to_misses(const MissStall *stall, const Times *times, Cycle execution,
                                    unsigned awaited, Blame blame) {
    enum { SHORT_WAIT = 2 }; /* which a full pipeline would have hidden */
    if (times->dispatch <= stall->refilled) {
        bool refills = times->dispatch + REFILL_CYCLES >= stall->refilled;
        blame.late = stall->cause;
        if (times->commit <= stall->held_until ||
            (refills && blame.own == CAUSE_DEPENDENCES && execution <= SHORT_WAIT))
            blame.own = stall->cause;
    }
    if (awaited && blame.own != CAUSE_BRANCH)
        blame.own = cause_of_level(awaited);
    return blame;
}

/* Base cycles are those that fetch would need if nothing ever stopped it, and a retire step pays
 * first what is owed of them. The rest is due to the row's late dispatch, up to the cycle in which
 * a one-cycle operation would have retired, and then to its `own` execution, in which it `awaited`
 * a Level. The outcome names the largest part. */
ALWAYS_INLINE void blame(TimestampCore *core, const Times *times, Cycle step, Cause own,
                         unsigned awaited, Outcome *outcome) {
    Cycle base = earlier(step, slot_cycle(core->unhindered) - (Cycle)core->stack[CAUSE_BASE]);
    core->stack[CAUSE_BASE] += (uint64_t)base;
    core->unhindered += core->front.fetch_size;
    if (base == step)
        return;
    Cycle late = later(times->dispatch + 1 + COMMIT_DELAY - core->last_retire - base, 0);
    Cycle rest = step - base - late;
    Blame near = {times->dispatch <= core->stop_end ? core->stop_cause : CAUSE_DEPENDENCES, own};
    Blame root = trace_to_misses(&core->miss_stall, times, rest, awaited, near);
    core->stack[root.late] += (uint64_t)late;
    core->stack[root.own] += (uint64_t)rest;
    if (base > later(late, rest))
        return;
    outcome->cause = (uint8_t)(late > rest ? near.late : near.own);
    outcome->root_cause = (late > rest ? root.late : root.own) & 7;
    if (awaited && late <= rest) /* the ROB has filled up behind it */
        note_miss_stall(core, awaited, times->commit);
}
