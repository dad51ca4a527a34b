/* The timestamps of each row, one micro-op after another. */
#include "base/util.h"
#include "uarch/core_state.h"

enum {
    LOAD_FREE_DELAY = 2,  /* from a load's commit until rename can reuse its entry */
    STORE_SEND_DELAY = 2, /* from a store's commit to the cache */
    AT_HEAD_DELAY = 3,    /* from the commit before to the issue of what must not speculate */
    TRAP_DELAY = 3
};

typedef struct Times {
    Cycle fetch, arrival, rename, dispatch, operands, issue, done, commit;
    Cycle violation;   /* when a store that the load overtook squashes it, or 0 */
    Cause queue_cause; /* of a wait between arrival and rename */
    uint8_t level, demand;
} Times;

static uint16_t saturate(Cycle cycles) {
    return (uint16_t)earlier(cycles, UINT16_MAX);
}

static Cause cause_of_level(unsigned level, Cause otherwise) {
    return level == LEVEL_MEMORY ? CAUSE_MEMORY : level == LEVEL_L2 ? CAUSE_L2 : otherwise;
}

static Cycle stores_drained(const Core *core) {
    return lsq_store_before(&core->lsq, 1)->freed;
}

static Cycle pipeline_drained(const Core *core) {
    return later(core->window.commit.cycle + 1, stores_drained(core));
}

static void fetch_line(Core *core, uint64_t line, Outcome *outcome) {
    bool walks = tlb_misses(&core->memory.itlb, line);
    if (walks)
        core->front.fetch.cycle += core->design.core.tlb_miss_latency;
    Access access = front_end_load_line(&core->front, &core->memory, line, false);
    count_fetch(&core->counters, access.demand);
    outcome->ilevel = MAX(outcome->ilevel, access.level);
    if (access.level > LEVEL_L1 || walks) {
        core->stop_cause = CAUSE_ICACHE;
        core->stop_end = core->front.line_ready;
    }
}

/* From fetch to dispatch. `room` is when its load or store queue has an entry. */
ALWAYS_INLINE void dispatch(Core *core, const Microop *microop, Cycle room, Times *times) {
    FrontEnd *front = &core->front;
    times->arrival = front_end_advance(front);
    if (RARELY(microop->flags & UOP_SERIALIZE_BEFORE))
        core->serialize_until = later(pipeline_drained(core), times->arrival + 1);
    Cycle cycle = later(later(times->arrival, room), core->serialize_until);
    cycle = window_rob_room(&core->window, front, window_queue_room(&core->window, cycle));
    front_end_rename(front, times->arrival, cycle);
    times->rename = cycle;
    times->dispatch = cycle + core->design.core.dispatch_latency;
    times->operands = later(times->dispatch, operands_ready(core->ready, microop));
    if (RARELY(microop->flags) &&
        (microop->flags & (UOP_NON_SPECULATIVE | UOP_STORE_CONDITIONAL) ||
         (microop->operation < OP_LOAD && microop->flags & (UOP_READ_BARRIER | UOP_WRITE_BARRIER))))
        times->operands = later(times->operands, later(core->window.commit.cycle + AT_HEAD_DELAY,
                                                       stores_drained(core) + 1));
}

static void order_later_microops(Core *core, const Microop *microop, const Times *times) {
    if (microop->flags & UOP_READ_BARRIER)
        core->lsq.load_barrier = times->done;
    if (microop->flags & UOP_WRITE_BARRIER)
        core->lsq.store_barrier = times->done;
    if (microop->flags & (UOP_SERIALIZE_AFTER | UOP_STORE_CONDITIONAL))
        core->serialize_until = pipeline_drained(core);
    if (microop->flags & (UOP_SQUASH_AFTER | UOP_TRAP)) {
        const CoreTable *table = &core->design.core;
        Cycle trap = microop->flags & UOP_TRAP ? table->trap_latency + TRAP_DELAY - 1 : 1;
        front_end_squash(&core->front, times->commit + trap + table->redirect_latency, 0, 0);
        core->front.line = NO_LINE;
    }
}

ALWAYS_INLINE void commit(Core *core, const Microop *microop, Cycle leaves_queue, Times *times) {
    Window *window = &core->window;
    results_ready(core->ready, microop, times->done);
    window_wait(window, leaves_queue);
    times->commit =
        stage_pass(&window->commit, times->done + COMMIT_DELAY, core->design.core.commit_width);
    window_enter(window, times->commit);
}

static Cycle walk_pages(Core *core, Bytes bytes, Outcome *outcome) {
    if (!tlb_misses(&core->memory.dtlb, bytes.first >> LINE_SHIFT))
        return 0;
    outcome->tlb_miss = 1;
    return core->design.core.tlb_miss_latency;
}

/* Older accesses have lost their MSHR to a younger one. Their rows are past, so the delay falls on
 * what commits next and on the store queue. */
static void absorb_displacement(Core *core) {
    Displacement *displaced = &core->memory.displacement;
    int answer = core->design.core.l1d_latency;
    stage_hold(&core->window.commit, displaced->load_fill + answer + COMMIT_DELAY);
    lsq_delay_stores(&core->lsq, displaced->store_from, displaced->store_start,
                     displaced->store_fill + answer + 1);
    displaced->any = false;
}

ALWAYS_INLINE Access access_bytes(Core *core, Bytes bytes, Cycle cycle, AccessKind kind) {
    Access access = memory_data(&core->memory, bytes.first >> LINE_SHIFT, cycle, kind);
    if (RARELY((bytes.first ^ bytes.last) >> LINE_SHIFT)) {
        uint64_t line = frames_translate(&core->memory.frames, bytes.last >> LINE_SHIFT);
        Access second = memory_data_slowly(&core->memory, line, access.start, kind);
        access = (Access){second.start, later(access.done, second.done + 1),
                          MAX(access.level, second.level), MAX(access.demand, second.demand)};
    }
    if (RARELY(core->memory.displacement.any))
        absorb_displacement(core);
    return access;
}

/* Returns whether a store gives the load its bytes. If one has only some, the load issues again. */
static bool meet_stores(Core *core, uint64_t pc, Bytes bytes, Times *times) {
    Conflict conflict = lsq_search(&core->lsq, bytes, times->issue);
    if (conflict.source && !conflict.forwards) {
        times->issue = units_issue(&core->units, OP_LOAD, conflict.source->sent + 1);
        conflict = lsq_search(&core->lsq, bytes, times->issue);
    }
    if (conflict.overtaken) {
        store_sets_learn(&core->store_sets, conflict.overtaken->pc, pc);
        times->violation = conflict.overtaken->issue + 1 + SQUASH_DELAY;
    }
    return conflict.forwards;
}

ALWAYS_INLINE void execute_load(Core *core, const Row *row, const Microop *microop, Times *times,
                                Outcome *outcome) {
    uint64_t pc = row->site->pc;
    Bytes bytes = microop_bytes(microop, row->addr, row->size);
    Cycle ordered = later(store_sets_wait(&core->store_sets, pc), core->lsq.load_barrier);
    times->operands = later(times->operands, ordered);
    times->issue =
        units_issue(&core->units, OP_LOAD, times->operands + walk_pages(core, bytes, outcome));
    if (RARELY(!row->size)) {
        times->done = times->issue + core->units.latency[OP_LOAD];
        return;
    }
    bool prefetch = microop->operation == OP_PREFETCH;
    if (lsq_may_conflict(&core->lsq, bytes, times->issue) && !prefetch &&
        meet_stores(core, pc, bytes, times)) {
        times->done = times->issue + 1 + core->design.core.forward_latency;
        times->level = LEVEL_L1;
        return;
    }
    core->memory.horizon = times->dispatch;
    Access access =
        access_bytes(core, bytes, times->issue + 1, prefetch ? ACCESS_PREFETCH : ACCESS_LOAD);
    /* The cache answers one load on the clock edge, and the others of that cycle just after it. */
    times->done = access.done +
                  (access.level == LEVEL_L1 && units_loads_issued(&core->units, times->issue) > 1);
    times->issue = access.start - 1;
    times->level = access.level;
    times->demand = MAX(times->demand, access.demand);
}

ALWAYS_INLINE void run_store(Core *core, const Row *row, const Microop *microop, Times *times,
                             Outcome *outcome) {
    Lsq *lsq = &core->lsq;
    uint64_t pc = row->site->pc;
    Bytes bytes = microop_bytes(microop, row->addr, row->size);
    times->queue_cause = cause_of_level(lsq_store_before(lsq, lsq->store_size)->level, CAUSE_BASE);
    dispatch(core, microop, lsq_store_room(lsq, 0), times);
    Cycle ordered = later(store_sets_wait(&core->store_sets, pc), lsq->store_barrier);
    times->operands = later(times->operands, ordered);
    times->issue =
        units_issue(&core->units, OP_STORE, times->operands + walk_pages(core, bytes, outcome));
    bool conditional = microop->flags & UOP_STORE_CONDITIONAL;
    times->done = times->issue + core->units.latency[conditional ? OP_LOAD : OP_STORE];
    store_sets_note_store(&core->store_sets, pc, times->done);
    commit(core, microop, times->done, times);
    if (RARELY(!row->size))
        return;

    const Store *previous = lsq_store_before(lsq, 1);
    Cycle send =
        later(conditional ? times->issue + 1 : times->commit + STORE_SEND_DELAY, previous->sent);
    bool whole_line = bytes.last - bytes.first == LINE_BYTES - 1;
    core->memory.horizon = times->dispatch;
    Access access = access_bytes(core, bytes, send, whole_line ? ACCESS_WHOLE_LINE : ACCESS_STORE);
    Cycle freed = later(access.done + 1, previous->freed);
    lsq_add_store(lsq, (Store){bytes, pc, times->issue, access.start, freed, access.level});
    outcome->dlevel = MAX(outcome->dlevel, access.level);
    times->demand = MAX(times->demand, access.demand);
}

ALWAYS_INLINE void run_microop(Core *core, const Row *row, const Microop *microop, Times *times,
                               Outcome *outcome) {
    unsigned operation = microop->operation;
    if (operation < OP_LOAD) {
        dispatch(core, microop, 0, times);
        if (RARELY(operation == OP_INT_DIVIDE || operation == OP_FP_DIVIDE ||
                   operation == OP_FP_SQRT))
            times->issue = units_issue_unpipelined(&core->units, operation, times->operands);
        else
            times->issue = units_issue(&core->units, operation, times->operands);
        times->done = times->issue + core->units.latency[operation];
        commit(core, microop, times->issue, times);
    } else if (operation == OP_STORE) {
        run_store(core, row, microop, times, outcome);
    } else {
        dispatch(core, microop, lsq_load_room(&core->lsq, 0), times);
        execute_load(core, row, microop, times, outcome);
        if (RARELY(times->violation))
            return;
        commit(core, microop, times->done, times);
        lsq_add_load(&core->lsq, times->commit + LOAD_FREE_DELAY);
        outcome->dlevel = MAX(outcome->dlevel, times->level);
    }
    if (RARELY(microop->flags))
        order_later_microops(core, microop, times);
}

static bool run_branch(Core *core, Position at, Times *times, Outcome *outcome, Error *error) {
    const Site *site = at.row->site;
    BranchPrediction prediction =
        branch_predict(core->branches, site, position_next_pc(at), core->front.fetch.cycle);
    core->counters.taken_branches += at.row->taken;
    outcome->hints[2] = (uint8_t)(255 - prediction.confidence);
    outcome->mispredict = prediction.mispredicted | prediction.redirected;
    core->counters.mispredicts += outcome->mispredict;
    if (RARELY(prediction.redirected))
        redirect_from_decode(core, site->pc);
    else
        core->front.fetch.used =
            prediction.taken ? core->front.fetch_width : core->front.fetch.used;
    if (RARELY(prediction.mispredicted)) {

        uint64_t entry = core->window.entered - 1;
        if (!squash_after_branch(core, at, prediction.next_pc, times->done + SQUASH_DELAY, outcome,
                                 error))
            return false;
        times->commit = core->window.commits[entry & core->window.mask] = core->window.commit.cycle;
    }
    branch_commit_at(core->branches, (uint64_t)times->commit + 1);
    return true;
}

/* Splits a row's retire step between its late arrival and its own execution. */
ALWAYS_INLINE Cause account(Core *core, const Times *times, Cycle step, Cause front_cause,
                            bool mispredicted) {
    Cycle soonest = times->dispatch + 1 + COMMIT_DELAY;
    Cycle late = earlier(later(soonest - core->last_retire, 0), step);
    Cause late_cause = times->rename > times->arrival ? times->queue_cause : front_cause;
    Cause own_cause = cause_of_level(
        times->level, times->done > times->dispatch + 1 ? CAUSE_DEPENDENCES : CAUSE_BASE);
    own_cause = mispredicted ? CAUSE_BRANCH : own_cause;
    core->stack[late_cause] += (uint64_t)late;
    core->stack[own_cause] += (uint64_t)(step - late);
    return 2 * late >= step ? late_cause : own_cause;
}

ALWAYS_INLINE bool run_row(Core *core, Position at, Outcome *outcome, Error *error) {
    const Row *row = at.row;
    Code *code = code_map_get(&core->code, row->site, error);
    if (!code)
        return false;
    *outcome = (Outcome){.ilevel = LEVEL_L1};
    Times times = {0};
    Cycle fetch = 0;
    for (unsigned i = 0; i < code->microop_count; i++) {
        if (code->pc >> LINE_SHIFT != core->front.line)
            fetch_line(core, code->pc >> LINE_SHIFT, outcome);
        run_microop(core, row, &core->code.microops[code->first_microop + i], &times, outcome);
        fetch = i ? fetch : core->front.fetch.cycle;
        if (RARELY(times.violation)) {
            if (!squash_from_load(core, at, times.violation, error))
                return false;
            code = &core->code.codes[row->site->id];
            times.violation = 0;
            i--;
        }
    }
    Cause front_cause = fetch <= core->stop_end ? core->stop_cause : CAUSE_BASE;
    core->counters.microops += code->microop_count;
    if (row->size) {
        code_note_access(code, row->addr, times.demand);
        count_data(&core->counters, code, times.demand);
    }
    if (code->is_branch && !run_branch(core, at, &times, outcome, error))
        return false;

    if (RARELY(!core->started)) {
        core->last_fetch = core->last_retire = fetch;
        core->started = true;
    }
    Cycle step = times.commit - core->last_retire;
    outcome->cause = (uint8_t)account(core, &times, step, front_cause, outcome->mispredict);
    outcome->retire_step = (uint32_t)step;
    outcome->fetch_step = (uint32_t)(fetch - core->last_fetch);
    outcome->latency = saturate(times.commit - fetch);
    outcome->queue_wait = saturate(times.rename - times.arrival);
    outcome->operand_wait = saturate(times.operands - times.dispatch);
    outcome->unit_wait = saturate(times.issue - times.operands);
    outcome->execution = saturate(times.done - times.issue);
    core->last_fetch = fetch;
    core->last_retire = times.commit;
    return true;
}

bool core_run(Core *core, const Slice *slice, Outcome *outcomes, Error *error) {
    size_t last = slice->count + slice->ahead - 1;
    for (size_t i = 0; i < slice->count; i++)
        if (!run_row(core, (Position){&slice->rows[i], last - i}, &outcomes[i], error))
            return false;
    return true;
}
