/* Commit, and each row's outcome: its times, and what is to blame for them. */
#include "uarch/core/cycle/stages.h"

/* From dispatch to commit, for a one-cycle operation with nothing in its way. */
static Cycle quickest_commit(const Shape *shape) {
    return shape->issue_to_execute + shape->writeback_to_commit + 1;
}

/* Base cycles are those that the pipeline's width would take if nothing ever stopped it, and a step
 * is theirs while they cover it. Otherwise the micro-op was dispatched late, or ran long. */
static Cause blame(CycleCore *core, const Uop *uop, Cycle step) {
    Commit *commit = &core->commit;
    if (first_slot(step) <= commit->base_owed + SLOT_CYCLE - 1) {
        commit->base_owed -= first_slot(step);
        return CAUSE_BASE;
    }
    Cycle since_dispatch = (uint32_t)((uint32_t)core->now - uop->dispatch_cycle);
    Cycle own = since_dispatch - quickest_commit(&core->shape);
    return 2 * own >= step ? uop->own_cause : uop->late_cause;
}

static uint16_t cycles_between(uint32_t from, uint32_t to) {
    return (uint16_t)MIN(to - from, UINT16_MAX);
}

static void record_waits(const CycleCore *core, const Uop *uop, RowInFlight *row) {
    Outcome *outcome = &row->outcome;
    Cycle done = uop->due - core->shape.writeback_to_commit - 1;
    outcome->latency = (uint16_t)earlier(core->now - row->fetch, UINT16_MAX);
    outcome->queue_wait = cycles_between(uop->arrival_cycle, uop->rename_cycle);
    outcome->operand_wait = cycles_between(uop->dispatch_cycle, uop->ready_cycle);
    outcome->unit_wait = cycles_between(uop->ready_cycle, uop->issue_cycle);
    outcome->execution =
        uop->microop->traits & TRAIT_NOP ? 0 : cycles_between(uop->issue_cycle, (uint32_t)done);
}

static void retire_row(CycleCore *core, const Uop *uop, RowInFlight *row) {
    Commit *commit = &core->commit;
    Outcome *outcome = &row->outcome;
    outcome->retire_step = (uint32_t)(core->now - commit->last_row_cycle);
    outcome->fetch_step = (uint32_t)(row->fetch - commit->last_row_fetch);
    commit->last_row_cycle = core->now;
    commit->last_row_fetch = row->fetch;
    commit->longest_step = 0;
    commit->rows++;
    if (uop->is_branch) {
        bool taken = row_at(core, uop->row)->taken;
        core->counters.mispredicts += outcome->mispredict;
        core->counters.taken_branches += taken;
        commit->base_owed += taken ? core->shape.taken_branch_slots : 0;
    }
    if (!core->brief)
        record_waits(core, uop, row);
}

static FetchPoint point_after(const CycleCore *core, const Uop *uop) {
    if (!uop->ends_row)
        return (FetchPoint){
            .pc = uop->pc, .row = uop->row, .index = uop->index + 1, .right_path = true};
    return (FetchPoint){.pc = position_next_pc(row_position(core, uop->row)),
                        .row = uop->row + 1,
                        .right_path = true};
}

static void retire(CycleCore *core, const Uop *uop) {
    Commit *commit = &core->commit;
    RowInFlight *row = row_in_flight(core, uop->row);
    commit->base_owed =
        earlier(commit->base_owed + core->shape.microop_slot, core->shape.most_owed);
    Cycle step = core->now - commit->last_cycle;
    if (step) {
        Cause cause = blame(core, uop, step);
        row->outcome.cause = step > commit->longest_step ? (uint8_t)cause : row->outcome.cause;
        commit->longest_step = later(commit->longest_step, step);
        commit->last_cycle = core->now;
    }
    commit->squashed_entries -= uop->squashed_after;
    if (uop->ends_row)
        retire_row(core, uop, row);
}

static bool stores_are_written(const CycleCore *core) {
    return core->accesses.stores_freed == core->feedback.stores_committed;
}

/* What must not speculate starts once it is the oldest, and the stores before it are written. */
static void release_head(CycleCore *core, Uop *head) {
    if (!stores_are_written(core)) {
        head->own_cause = core->accesses.store_cause;
        return;
    }
    head->state = UOP_QUEUED;
    core->scheduler.released = core->committed;
    core->scheduler.release_cycle = core->now + core->shape.commit_to_dispatch;
    core->activity++;
}

static void tell_of_commits(CycleCore *core, const Uop *last) {
    Feedback *feedback = &core->feedback;
    feedback->committed = core->committed;
    feedback->registers_freed = last->registers_before + microop_registers(last->microop);
    feedback->loads_committed = last->loads_before + microop_loads(last->microop);
    feedback->stores_committed = last->stores_before + microop_stores(last->microop);
}

static void commit_group(CycleCore *core) {
    Commit *commit = &core->commit;
    UopId first = core->committed, id = first;
    UopId end = MIN(MIN(core->in_rob, core->dispatched), first + core->shape.commit_width);
    bool branches = false;
    const Uop *last = NULL;
    for (; id < end; id++) {
        Uop *uop = uop_at(core, id);
        if (uop->state != UOP_DONE || uop->due > core->now) {
            if (RARELY(uop->state == UOP_HELD) && id == first)
                release_head(core, uop);
            break;
        }
        retire(core, last = uop);
        branches |= uop->is_branch;
        if (RARELY(uop->microop->flags & (UOP_TRAP | UOP_SQUASH_AFTER)))
            end = id;
    }
    if (!last)
        return;
    core->counters.microops += id - first;
    core->committed = id;
    tell_of_commits(core, last);
    if (branches)
        speculation_commit(core->branches, id - 1);
    if (RARELY(last->microop->flags & (UOP_TRAP | UOP_SQUASH_AFTER))) {
        Cycle trap = last->microop->flags & UOP_TRAP ? core->shape.trap_latency : 0;
        squash_all(core, point_after(core, last), core->now + trap + 1);
        commit->awaits_squash = true;
    }
}

static void fill_rob(CycleCore *core) {
    uint32_t renamed_by = (uint32_t)(core->now - core->shape.rename_to_rob);
    UopId id = core->renamed;
    while (id > core->in_rob && (int32_t)(uop_at(core, id - 1)->rename_cycle - renamed_by) > 0)
        id--;
    core->in_rob = id;
}

void commit_tick(CycleCore *core) {
    Commit *commit = &core->commit;
    Feedback *feedback = &core->feedback;
    if (RARELY(commit->squash_count))
        squash_reach_commit(core);
    feedback->rob_squashing = core->now < commit->squashing_until;
    if (!feedback->rob_squashing && !RARELY(commit->awaits_squash)) {
        commit->squashed_entries -= commit->squashed_at_head;
        commit->squashed_at_head = 0;
        fill_rob(core);
        commit_group(core);
    }
    int32_t entries = (int32_t)(core->in_rob - core->committed) + commit->squashed_entries;
    feedback->free_rob = core->shape.rob_size - entries;
    feedback->drained = !entries && stores_are_written(core);
}
