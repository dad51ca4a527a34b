/* The loop over cycles. Those in which nothing can happen are skipped. */
#include "uarch/core/cycle/clock.h"

#include "uarch/core/cycle/stages.h"

static void hear_memory(CycleCore *core) {
    hierarchy_advance(core->memory, core->now);
    for (const Answer *answer; (answer = hierarchy_take_answer(core->memory));) {
        if (answer->port == PORT_FETCH)
            fetch_hear(core, answer);
        else if (answer->token & EVENT_STORE)
            store_hear(core, answer);
        else
            load_hear(core, answer);
    }
    core->accesses.load_ports_used = core->accesses.store_ports_used = 0;
    if (core->accesses.cache_blocked && !hierarchy_blocked(core->memory, PORT_DATA))
        cache_unblocked(core);
}

/* The back end frees what commit has told it of. It tells rename its free entries only in a cycle
 * in which it has done some work, so rename may believe that there are more. */
static void report_to_rename(CycleCore *core) {
    Feedback *feedback = &core->feedback;
    Accesses *accesses = &core->accesses;
    const Feedback *heard = feedback_after(core, core->shape.commit_to_dispatch);
    bool commits = heard->committed != core->scheduler.commits_heard;
    if (commits) {
        core->scheduler.commits_heard = heard->committed;
        accesses->loads_freed = heard->loads_committed;
        if ((int32_t)(heard->stores_committed - accesses->stores_writable) > 0)
            accesses->stores_writable = heard->stores_committed;
        core->activity++;
    }
    if (core->scheduler.reports) {
        feedback->free_queue = core->scheduler.free_total;
        feedback->free_loads = (int32_t)(core->shape.load_queue -
                                         (feedback->loads_dispatched - accesses->loads_freed));
        feedback->free_stores = (int32_t)(core->shape.store_queue -
                                          (feedback->stores_dispatched - accesses->stores_freed));
    }
    core->scheduler.reports = commits;
}

static void run_stages(CycleCore *core) {
    hear_memory(core);
    if (RARELY(core->commit.squashes_seen))
        squash_reach_stages(core);
    if (core->shape.decoupled)
        targets_tick(core);
    fetch_tick(core);
    decode_tick(core);
    rename_tick(core);
    dispatch_tick(core);
    execute_tick(core);
    issue_tick(core);
    stores_tick(core);
    report_to_rename(core);
    commit_tick(core);
    if (RARELY(core->shape.has_slow_feedback))
        core->history[core->ticks % FEEDBACK_HISTORY] = core->feedback;
    core->ticks++;
}

/* Changes whenever a stage has done anything. */
static uint64_t progress(const CycleCore *core) {
    const Feedback *feedback = &core->feedback;
    uint64_t moved = core->activity + core->committed + core->dispatched + core->renamed +
                     core->decoded + core->sent + core->fetched;
    return moved << 4 | (uint64_t)feedback->rob_squashing << 3 |
           (uint64_t)feedback->decode_stalled << 2 | (uint64_t)feedback->rename_stalled << 1 |
           feedback->dispatch_stalled;
}

bool clock_tick(CycleCore *core) {
    run_stages(core);
    uint64_t now_reached = progress(core);
    if (now_reached != core->progress)
        stay_awake(core, core->now + core->shape.settling_cycles);
    core->progress = now_reached;
    if (++core->now <= core->awake_until)
        return true;
    Cycle next =
        earlier(wheel_next(&core->executions, core->now), wheel_next(&core->answers, core->now));
    next = earlier(next, earlier(hierarchy_next_cycle(core->memory), issue_next_release(core)));
    if (next == CYCLE_NEVER)
        return false;
    core->now = later(core->now, next);
    return true;
}

/* A row is finished when it has committed and its stores have been answered. One whose store takes
 * so long that it would hold up fetch is not waited for. */
uint64_t clock_finished_rows(const CycleCore *core) {
    enum { FETCH_MARGIN = 64 };
    const Accesses *accesses = &core->accesses;
    uint64_t rows = core->commit.rows;
    if (accesses->stores_freed == core->feedback.stores_committed ||
        (int32_t)(accesses->stores_freed - core->feedback.stores_committed) > 0)
        return rows;
    uint64_t oldest = accesses->stores[accesses->stores_freed & accesses->store_mask].row;
    uint64_t newest = core->fetch.at.right_path ? core->fetch.at.row : core->wrong_path.row;
    uint64_t overdue = MAX(newest + FETCH_MARGIN, core->row_reach) - core->row_reach;
    return MIN(rows, MAX(oldest, overdue));
}

void clock_stop(CycleCore *core) {
    Commit *commit = &core->commit;
    if (!core->running)
        return;

    core->fetch.resume = core->targets.resume = CYCLE_NEVER;
    speculation_squash(core->branches, core->committed - 1);
    squash_unwind(core, core->committed);
    *commit = (Commit){.squashing_until = CYCLE_NEVER};
    core->scheduler.released = 0;
    core->finished_rows = UINT64_MAX;
    while (core->accesses.stores_freed != core->accesses.stores_writable ||
           core->scheduler.commits_heard != core->committed)
        if (!clock_tick(core))
            break;
    Accesses *accesses = &core->accesses;
    core->rename.stores = core->feedback.stores_dispatched = accesses->stores_freed;
    core->feedback.stores_committed = accesses->stores_freed;
    *commit = (Commit){.rows = core->end_row};
    core->first_row = core->finished_rows = core->end_row;
    core->running = core->started = false;
}
