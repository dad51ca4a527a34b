/* The outcome of each row. The common shapes of instruction each get their own copy of the path
 * through the pipeline, with everything that they cannot need left out. */
#include "base/prefetch.h"
#include "uarch/core/timestamp/cpi_stack.h"
#include "uarch/core/timestamp/load_store.h"
#include "uarch/core/timestamp/wrong_path.h"

/* From fetch to rename, with nothing in the way. */
enum { FRONT_END_DEPTH = 2 };

/* Unhindered, fetch goes on this many cycles after the last micro-op. */
static inline void pause_unhindered(TimestampCore *core, Cycle cycles) {
    Cycle last = slot_cycle(core->unhindered - core->front.fetch_size);
    core->unhindered = later(core->unhindered, first_slot(last + cycles));
}

NEVER_INLINE void fetch_line(TimestampCore *core, uint64_t line, Outcome *outcome) {
    const CoreTable *table = &core->design.core;
    bool walks = tlb_misses(&core->memory.itlb, line);
    if (walks)
        core->front.fetch_cycle += table->tlb_miss_latency;
    Access access = front_end_load_line(&core->front, &core->memory, line, outcome->hints);
    count_fetch(&core->counters, access.demand);
    pause_unhindered(core, table->l1i_latency);
    if (RARELY(access.level > LEVEL_L1 || walks)) {
        outcome->ilevel = MAX(outcome->ilevel, access.level);
        note_stop(core, CAUSE_ICACHE, access.done + FRONT_END_DEPTH + table->dispatch_latency);
    }
    if (RARELY(!core->started)) {
        core->last_fetch = core->last_retire = access.done;
        core->started = true;
    }
}

/* After a squash or a redirect, rows are late until fetch has a line and the stages unblock. */
static void note_restart(TimestampCore *core) {
    const CoreTable *table = &core->design.core;
    Cycle fetched = core->front.fetch_cycle + table->l1i_latency;
    Cycle sent = later(fetched, front_end_renamed(&core->front) + FRONT_END_DEPTH);
    note_stop(core, CAUSE_BRANCH, sent + FRONT_END_DEPTH + table->dispatch_latency);
}

static inline uint16_t cycles_between(Cycle from, Cycle to, bool saturate) {
    return (uint16_t)(saturate ? earlier(to - from, UINT16_MAX) : to - from);
}

ALWAYS_INLINE void record_waits(const Times *times, Cycle fetch, bool saturate, Outcome *outcome) {
    outcome->latency = cycles_between(fetch, times->commit, saturate);
    outcome->queue_wait = cycles_between(times->arrival, times->rename, saturate);
    outcome->operand_wait = cycles_between(times->dispatch, times->operands, saturate);
    outcome->unit_wait = cycles_between(times->operands, times->issue, saturate);
    outcome->execution = cycles_between(times->issue, times->done, saturate);
}

/* `own` is the cause of a long execution, unless the row `may_wait` for a miss and did. */
ALWAYS_INLINE void retire_row(TimestampCore *core, const Times *times, Cycle fetch, Cause own,
                              bool may_wait, Outcome *outcome) {
    Cycle step = times->commit - core->last_retire;
    blame(core, times, step, own, may_wait ? core->row_awaited : LEVEL_NONE, outcome);
    if (may_wait)
        core->row_awaited = LEVEL_NONE;
    outcome->retire_step = (uint32_t)step;
    outcome->fetch_step = (uint32_t)(fetch - core->last_fetch);
    core->last_fetch = fetch;
    core->last_retire = times->commit;
    if (core->brief)
        return;
    if (RARELY(times->commit - fetch > UINT16_MAX))
        record_waits(times, fetch, true, outcome);
    else
        record_waits(times, fetch, false, outcome);
}

ALWAYS_INLINE void note_access(TimestampCore *core, const Row *row, Code *code,
                               const Outcome *outcome) {
    code_note_access(code, row->addr);
    if (RARELY(core->row_demand)) {
        count_miss(&core->counters, code, core->row_demand, 1U + outcome->more_lines);
        core->row_demand = LEVEL_NONE;
    }
}

/* Predicts a branch that has been run, and retires it. */
ALWAYS_INLINE bool finish_branch(TimestampCore *core, Position at, Times *times, Cycle fetch,
                                 bool general, Outcome *outcome, Error *error) {
    const Site *site = at.row->site;
    BranchPrediction prediction = branch_predict(core->branches, site, position_next_pc(at),
                                                 (uint64_t)core->front.fetch_cycle);
    core->counters.taken_branches += at.row->taken;
    outcome->hints[HINT_BRANCH_DOUBT] = (uint8_t)(255 - prediction.confidence);
    if (RARELY(prediction.redirected))
        front_end_redirect(&core->front, &core->memory, site->pc);
    else
        front_end_follow(&core->front, prediction.taken);
    if (!RARELY(branch_was_wrong(prediction))) {
        branch_commit_at(core->branches, (uint64_t)times->commit + 1);
        retire_row(core, times, fetch, CAUSE_DEPENDENCES, general, outcome);
        pause_unhindered(core, prediction.taken);
        return true;
    }

    outcome->mispredict = 1;
    core->counters.mispredicts++;
    if (prediction.mispredicted) {
        RobEntry *entry = rob_entry(&core->rob, core->rob.entered - 1);
        if (!squash_after_branch(core, at, prediction.next_pc, times->done + SQUASH_DELAY,
                                 outcome->hints, error))
            return false;
        times->commit = entry->commit = core->rob.last_commit;
    }
    branch_commit_at(core->branches, (uint64_t)times->commit + 1);
    retire_row(core, times, fetch, CAUSE_BRANCH, general, outcome);
    note_restart(core);
    return true;
}

/* Any instruction. If `violation` is not 0, its first load has already run and is squashed then. */
NEVER_INLINE bool run_general(TimestampCore *core, Position at, Code *code, Cycle violation,
                              Outcome *outcome, Error *error) {
    Times times = {0};
    Cycle fetch = 0;
    uint64_t last_line = (site_fall_through(code->site) - 1) >> LINE_SHIFT;
    for (int i = 0; i < code->microop_count; i += !violation) {
        if (RARELY(violation)) {
            if (!squash_from_load(core, at, violation, error))
                return false;
            note_restart(core);
            violation = 0;
        }
        if (RARELY(last_line != core->front.line)) {
            if (code->line != core->front.line)
                fetch_line(core, code->line, outcome);
            if (last_line != code->line)
                fetch_line(core, last_line, outcome);
        }
        const Microop *microop = &code->microops[i];
        if (microop->operation < OP_LOAD)
            run_compute(core, microop, false, &times);
        else if (microop->operation == OP_STORE)
            run_store(core, at.row, microop, false, &times, outcome);
        else
            violation = run_load(core, at.row, microop, false, &times, outcome);
        fetch = i ? fetch : core->front.fetch_cycle;
        if (RARELY(microop->flags) && !violation)
            order_what_follows(core, microop, times.done);
    }
    core->least_shape = unit_log_is_on(&core->unit_log, &core->rob) ? SHAPE_GENERAL : 0;
    core->counters.microops += code->microop_count - 1U;
    core->unhindered += (code->microop_count - 1) * core->front.fetch_size;
    if (at.row->size)
        note_access(core, at.row, code, outcome);
    if (RARELY(code->is_branch))
        return finish_branch(core, at, &times, fetch, true, outcome, error);
    retire_row(core, &times, fetch, cause_of_level(code->stores ? LEVEL_L1 : outcome->dlevel), true,
               outcome);
    return true;
}

ALWAYS_INLINE bool run_row(TimestampCore *core, Position at, Outcome *outcome, Error *error) {
    Code *code = code_map_get(&core->code, at.row->site, error);
    if (RARELY(!code))
        return false;
    *outcome = (Outcome){.dlevel = at.row->size ? LEVEL_L1 : LEVEL_NONE, .ilevel = LEVEL_L1};
    if (code->line != core->front.line)
        fetch_line(core, code->line, outcome);
    Times times;
    /* Only the general path logs. Its shape is a bit above the others, so it wins an or. */
    _Static_assert(SHAPE_GENERAL == 4, "a bit of its own");
    unsigned shape = code->shape | core->least_shape;
    if (shape <= SHAPE_BRANCH) {
        run_compute(core, code->microops, true, &times);
        if (shape == SHAPE_BRANCH)
            return finish_branch(core, at, &times, core->front.fetch_cycle, false, outcome, error);
        retire_row(core, &times, core->front.fetch_cycle, CAUSE_DEPENDENCES, false, outcome);
    } else if (shape == SHAPE_LOAD) {
        Cycle violation = run_load(core, at.row, code->microops, true, &times, outcome);
        if (RARELY(violation))
            return run_general(core, at, code, violation, outcome, error);
        note_access(core, at.row, code, outcome);
        retire_row(core, &times, core->front.fetch_cycle, cause_of_level(times.level), true,
                   outcome);
    } else if (shape == SHAPE_STORE) {
        run_store(core, at.row, code->microops, true, &times, outcome);
        note_access(core, at.row, code, outcome);
        retire_row(core, &times, core->front.fetch_cycle, CAUSE_DEPENDENCES, true, outcome);
    } else {
        return run_general(core, at, code, 0, outcome, error);
    }
    return true;
}

bool timestamp_run(TimestampCore *core, const Slice *slice, Outcome *outcomes, Error *error) {
    if (!slice->count)
        return true;
    const Row *end = slice->rows + slice->count;
    core->mapped = slice->rows;
    Position at = {slice->rows, end + slice->ahead - 1};
    for (; at.row < end; at.row++) {
        write_ahead(outcomes);
        if (!run_row(core, at, outcomes++, error))
            return false;
    }
    core->counters.microops += slice->count;
    return true;
}
