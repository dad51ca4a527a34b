/* A squash goes from execution to commit, which empties the ROB behind it and tells the other
 * stages. An older squash overtakes a younger one, so those on their way are ever older. */
#include "uarch/core/cycle/stages.h"

static void add(CycleCore *core, Squash squash, Cycle reaches_commit) {
    Commit *commit = &core->commit;
    if (commit->squash_count) {
        const Squash *last = &commit->squashes[commit->squash_count - 1];
        if (last->first <= squash.first)
            return;
        bool is_seen = commit->squashes_seen == commit->squash_count;
        commit->squash_count -= !is_seen && last->reaches_commit >= reaches_commit;
    }
    squash.reaches_commit = reaches_commit;
    squash.reaches_stages = reaches_commit + core->shape.commit_to_dispatch;
    commit->squashes[commit->squash_count++] = squash;
    stay_awake(core, squash.reaches_stages);
}

void squash_request(CycleCore *core, Squash squash) {
    add(core, squash, core->now + core->shape.writeback_to_commit);
}

void squash_all(CycleCore *core, FetchPoint resume, Cycle cycle) {
    core->commit.squash_count = core->commit.squashes_seen = 0;
    add(core, (Squash){.first = core->committed, .resume = resume, .cause = CAUSE_DEPENDENCES},
        cycle);
}

/* The ROB drops so many entries a cycle, and neither commits nor takes new ones until it is done.
 * The dropped entries keep their room until they reach its head. */
void squash_reach_commit(CycleCore *core) {
    Commit *commit = &core->commit;
    const Squash *squash = &commit->squashes[commit->squashes_seen];
    if (commit->squashes_seen == commit->squash_count || squash->reaches_commit > core->now)
        return;
    commit->squashes_seen++;
    commit->awaits_squash = false;
    int32_t live = 0, entries = 0;
    for (; core->in_rob > squash->first; live++)
        entries += 1 + uop_at(core, --core->in_rob)->squashed_after;
    commit->squashed_entries += live;
    if (core->in_rob > core->committed)
        uop_at(core, core->in_rob - 1)->squashed_after += (uint16_t)entries;
    else
        commit->squashed_at_head += entries;
    int width = core->shape.squash_width;
    Cycle cycles = MAX(1, (entries + width - 1) / width);
    commit->squashing_until = later(core->now + cycles, squash->reaches_stages);
    stay_awake(core, commit->squashing_until);
}

static void unwind_back_end(CycleCore *core, UopId first) {
    const Uop *uop = uop_at(core, first);
    Feedback *feedback = &core->feedback;
    Accesses *accesses = &core->accesses;
    UopId end = core->dispatched;
    core->dispatched = feedback->dispatched = first;
    feedback->loads_dispatched = uop->loads_before;
    feedback->stores_dispatched = uop->stores_before;
    accesses->replay_waits &= accesses->replay_load < first;
    dispatch_unwind(core, end);
}

void squash_unwind(CycleCore *core, UopId first) {
    Rename *rename = &core->rename;
    if (first < core->dispatched)
        unwind_back_end(core, first);
    if (first < core->renamed) {
        const Uop *uop = uop_at(core, first);
        rename->registers_taken = uop->registers_before;
        rename->loads = uop->loads_before;
        rename->stores = uop->stores_before;
    }
    core->in_rob = MIN(core->in_rob, first);
    core->renamed = core->decoded = core->sent = core->fetched = first;
    rename->draining = rename->after_serializing = false;
    rename->drained_for = 0;
    Feedback *feedback = &core->feedback;
    feedback->decode_stalled = feedback->rename_stalled = feedback->dispatch_stalled = false;
    /* What is still on its way to the stages must not count micro-ops that are gone. */
    for (int i = 0; core->shape.has_slow_feedback && i < FEEDBACK_HISTORY; i++) {
        core->history[i].dispatched = feedback->dispatched;
        core->history[i].loads_dispatched = feedback->loads_dispatched;
        core->history[i].stores_dispatched = feedback->stores_dispatched;
    }
    core->scheduler.reports = true;
    core->activity++;
}

static void tell_predictor(CycleCore *core, const Squash *squash) {
    if (!squash->corrects_branch) {
        speculation_squash(core->branches, squash->first - 1);
        return;
    }
    const Uop *branch = uop_at(core, squash->first - 1);
    CodePoint next = {squash->resume.pc, squash->resume.index};
    speculation_correct(core->branches, squash->first - 1, squash->taken, next);
    if (!branch->right_path)
        wrong_path_cut(&core->wrong_path, branch->path_index);
}

void squash_reach_stages(CycleCore *core) {
    Commit *commit = &core->commit;
    Squash squash = commit->squashes[0];
    if (!commit->squashes_seen || squash.reaches_stages > core->now)
        return;
    commit->squashes_seen--;
    memmove(commit->squashes, commit->squashes + 1, (size_t)--commit->squash_count * sizeof squash);
    tell_predictor(core, &squash);
    squash_unwind(core, squash.first);
    commit->squash_heard = core->now;
    fetch_restart(core, squash.resume, squash.reaches_commit + core->shape.commit_to_fetch,
                  squash.cause);
}
