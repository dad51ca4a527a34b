/* A decoupled front end: the BTB and the predictor run ahead of fetch, and queue its targets. */
#include "uarch/core/cycle/stages.h"

static FetchTarget *target_at(FetchTargets *targets, uint64_t number) {
    return &targets->queue[number % MAX_FETCH_TARGETS];
}

static void remove_head(CycleCore *core) {
    if (core->memory->follows_fetch_targets)
        hierarchy_remove_fetch_target(core->memory, core->targets.head);
    core->targets.head++;
}

void targets_restart(CycleCore *core, uint64_t pc, Cycle cycle) {
    FetchTargets *targets = &core->targets;
    speculation_drop_ahead(core->branches);
    while (targets->head < targets->tail)
        remove_head(core);
    targets->pc = pc;
    targets->resume = cycle;
    targets->locked = false;
    stay_awake(core, cycle);
}

/* Returns whether it ends in a branch that is predicted taken. */
static bool add_target(CycleCore *core) {
    FetchTargets *targets = &core->targets;
    const Shape *shape = &core->shape;
    FetchTarget *target = target_at(targets, targets->tail);
    *target = (FetchTarget){.first = targets->pc, .last = targets->pc + shape->target_bytes};
    FetchedBranch branch;
    target->predicted = speculation_find_branch(core->branches, target->first, target->last,
                                                shape->target_step, &branch);
    if (target->predicted) {
        target->last = branch.pc;
        target->forecast = speculation_predict_ahead(core->branches, branch);
    }
    if (target->predicted && branch.kind & BRANCH_INSIDE_MICROCODE)
        targets->pc = branch.pc + branch.length;
    else
        targets->pc =
            target->forecast.taken ? target->forecast.next.pc : target->last + shape->target_step;
    if (core->memory->follows_fetch_targets)
        hierarchy_add_fetch_target(core->memory, targets->tail, target->first, target->last,
                                   core->now);
    targets->tail++;
    core->activity++;
    return target->forecast.taken;
}

void targets_tick(CycleCore *core) {
    FetchTargets *targets = &core->targets;
    const Shape *shape = &core->shape;
    if (core->now < targets->resume || targets->locked)
        return;
    for (int made = 0, taken = 0;
         made < shape->targets_per_cycle && taken < shape->taken_per_cycle &&
         targets->tail - targets->head < shape->fetch_targets;
         made++)
        taken += add_target(core);
}

static void steer_again(CycleCore *core, uint64_t pc) {
    targets_restart(core, pc, core->now + core->shape.fetch_to_targets + 1);
}

static bool target_holds(const FetchTarget *target, uint64_t pc) {
    return target->first <= pc && pc <= target->last;
}

bool targets_lead_to(CycleCore *core, uint64_t pc) {
    FetchTargets *targets = &core->targets;
    if (targets->head == targets->tail)
        return false;
    if (target_holds(target_at(targets, targets->head), pc))
        return true;
    steer_again(core, pc);
    return false;
}

void targets_lock(CycleCore *core) {
    FetchTargets *targets = &core->targets;
    speculation_drop_ahead(core->branches);
    target_at(targets, targets->head)->predicted = false;
    targets->locked = true;
}

Forecast targets_predict(CycleCore *core, UopId id, FetchedBranch branch, CodePoint straight_on) {
    FetchTarget *head = target_at(&core->targets, core->targets.head);
    if (head->predicted && head->last == branch.pc) {
        head->predicted = false;
        if (speculation_bind(core->branches, id, branch))
            return head->forecast.taken ? head->forecast
                                        : (Forecast){straight_on, false, head->forecast.confidence};
        targets_lock(core);
    }
    if (branch.kind & BRANCH_INSIDE_MICROCODE) {
        targets_lock(core);
        return speculation_predict(core->branches, id, branch);
    }
    speculation_add_unpredicted(core->branches, id, branch);
    return (Forecast){.next = straight_on};
}

bool targets_follow(CycleCore *core, uint64_t pc, uint64_t next_pc) {
    FetchTargets *targets = &core->targets;
    const FetchTarget *head = target_at(targets, targets->head);
    if (pc != head->last && target_holds(head, next_pc))
        return false;
    /* A forecast that is left over was for something that turned out to be no branch. */
    bool astray = head->predicted || targets->locked;
    remove_head(core);
    if (astray || (targets->head < targets->tail &&
                   !target_holds(target_at(targets, targets->head), next_pc)))
        steer_again(core, next_pc);
    return true;
}
