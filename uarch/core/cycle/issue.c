/* Issue: the oldest ready micro-ops that find a unit in their own queue. */
#include "uarch/core/cycle/stages.h"

_Static_assert(OPCLASS_COUNT <= 64, "a word has a bit for each class");

void issue_again(CycleCore *core, uint64_t *waiting) {
    for (uint64_t word = 0; word <= core->ring_mask / 64; word++) {
        core->scheduler.ready[word] |= waiting[word];
        waiting[word] = 0;
    }
    core->scheduler.any_ready = true;
    core->activity++;
}

static void release_units(Scheduler *scheduler, Cycle now) {
    for (int i = 0; i < scheduler->hold_count; i++) {
        const HeldUnit *hold = &scheduler->holds[i];
        if (hold->until > now)
            continue;
        scheduler->held[hold->queue] &= ~hold->unit;
        scheduler->holds[i--] = scheduler->holds[--scheduler->hold_count];
    }
}

Cycle issue_next_release(const CycleCore *core) {
    const Scheduler *scheduler = &core->scheduler;
    Cycle next = CYCLE_NEVER;
    for (int i = 0; scheduler->any_ready && i < scheduler->hold_count; i++)
        next = earlier(next, scheduler->holds[i].until);
    return next;
}

/* `busy` has each queue's units that are taken in this cycle. */
static bool take_unit(CycleCore *core, const Uop *uop, const UnitChoice *choice, uint64_t *busy) {
    Scheduler *scheduler = &core->scheduler;
    uint64_t free = choice->units & ~busy[uop->queue];
    if (!free)
        return !choice->units;
    uint64_t *after_last = &scheduler->after_last[uop->queue][uop->microop->op_class];
    uint64_t in_turn = free & *after_last ? free & *after_last : free;
    uint64_t unit = in_turn & -in_turn;
    *after_last = -(unit << 1);
    busy[uop->queue] |= unit;
    if (RARELY(choice->holds_unit)) {
        scheduler->held[uop->queue] |= unit;
        scheduler->holds[scheduler->hold_count++] =
            (HeldUnit){core->now + choice->latency, unit, uop->queue};
    }
    return true;
}

/* An access keeps its entry until it is done, since it may have to issue again. */
static void issue_one(CycleCore *core, Uop *uop, int latency) {
    uop->state = UOP_ISSUED;
    uop->issue_cycle = (uint32_t)core->now;
    uop->due = core->now + latency + core->shape.issue_to_execute - 1;
    wheel_add(&core->executions, core->now, uop->due, uop_event(core, uop));
    if (uop->microop->operation < OP_LOAD) {
        core->scheduler.free[uop->queue]++;
        core->scheduler.free_total++;
        uop->queue = NO_QUEUE;
    }
}

/* Returns whether some are still ready. Once a class finds no unit, none of it that is younger
 * issues in this cycle, even from another queue. */
static bool issue_ready(CycleCore *core) {
    Scheduler *scheduler = &core->scheduler;
    uint64_t busy[MAX_QUEUES], stuck_classes = 0;
    memcpy(busy, scheduler->held, sizeof busy);
    int slots = core->shape.issue_width;
    for (UopId id = core->committed; id < core->dispatched; id = (id | 63) + 1) {
        uint64_t first_place = id & core->ring_mask & ~(uint64_t)63;
        uint64_t *word = &scheduler->ready[first_place / 64];
        for (uint64_t bits = *word & UINT64_MAX << id % 64; bits; bits &= bits - 1) {
            Uop *uop = &core->ring[first_place + (uint64_t)__builtin_ctzll(bits)];
            unsigned op_class = uop->microop->op_class;
            const UnitChoice *choice = &core->shape.choices[uop->queue][op_class];
            if (stuck_classes >> op_class & 1 || !take_unit(core, uop, choice, busy)) {
                stuck_classes |= (uint64_t)1 << op_class;
                continue;
            }
            *word &= ~(bits & -bits);
            issue_one(core, uop, choice->latency);
            core->activity++;
            if (!--slots)
                return true;
        }
    }
    return stuck_classes != 0;
}

void issue_tick(CycleCore *core) {
    Scheduler *scheduler = &core->scheduler;
    if (scheduler->any_ready) {
        release_units(scheduler, core->now);
        scheduler->any_ready = issue_ready(core);
    }
    if (RARELY(scheduler->released) && core->now >= scheduler->release_cycle) {
        Uop *uop = uop_at(core, scheduler->released);
        if (!--uop->missing_sources)
            make_ready(core, uop);
        scheduler->released = 0;
        core->activity++;
    }
}
