/* Decode and rename. Rename counts free entries from what it last heard, less what it has sent. */
#include "uarch/core/cycle/stages.h"
#include "uarch/core/cycle/state/skid.h"

void decode_tick(CycleCore *core) {
    const Shape *shape = &core->shape;
    bool *stalled = &core->feedback.decode_stalled;
    if (feedback_after(core, shape->rename_to_decode)->rename_stalled) {
        *stalled = true;
        return;
    }
    Cycle horizon = skid_horizon(core, *stalled, core->decoded, core->sent);
    UopId id = core->decoded, end = MIN(core->sent, id + shape->decode_width);
    while (has_arrived(core, id, end, horizon)) {
        Uop *uop = uop_at(core, id++);
        uop->due = core->now + shape->decode_to_rename;
        if (uop->is_branch && RARELY(branch_decode_redirects(core, uop)))
            break;
    }
    core->decoded = id;
    *stalled = has_arrived(core, id, core->sent, core->now);
}

typedef struct Room {
    int32_t entries, loads, stores;
    bool drained;
} Room;

static Room room_heard(const CycleCore *core, const Feedback *back_end) {
    const Feedback *commit = feedback_after(core, core->shape.commit_to_rename);
    const Rename *rename = &core->rename;
    int32_t under_way = (int32_t)(core->renamed - back_end->dispatched);
    return (Room){
        .entries = MIN(commit->free_rob, back_end->free_queue) - under_way,
        .loads = back_end->free_loads - (int32_t)(rename->loads - back_end->loads_dispatched),
        .stores = back_end->free_stores - (int32_t)(rename->stores - back_end->stores_dispatched),
        .drained = commit->drained && !under_way};
}

/* A count that exceeds its free registers carries into its top bit. A micro-op that needs more than
 * there are goes alone. */
static bool registers_suffice(const CycleCore *core, uint64_t wanted) {
    uint64_t in_use = core->rename.registers_taken - core->rename.registers_freed;
    return !((in_use + wanted + core->shape.register_bias) & 0x8000800080008000U) || !in_use;
}

/* Returns whether the micro-op must first wait for an empty pipeline. */
NEVER_INLINE bool serializes(CycleCore *core, UopId id, const Microop *microop, bool drained) {
    Rename *rename = &core->rename;
    bool waits = microop->flags & UOP_SERIALIZE_BEFORE || (rename->after_serializing && !drained);
    if (waits && rename->drained_for != id) {
        rename->drained_for = id;
        return rename->draining = true;
    }
    rename->after_serializing = microop->flags & (UOP_SERIALIZE_AFTER | UOP_STORE_CONDITIONAL);
    return false;
}

static void rename_arrivals(CycleCore *core, Room room) {
    const Shape *shape = &core->shape;
    Rename *rename = &core->rename;
    Cycle horizon = skid_horizon(core, core->feedback.rename_stalled, core->renamed, core->decoded);
    UopId id = core->renamed;
    UopId end = MIN(core->decoded, id + MIN(shape->rename_width, (uint64_t)room.entries));
    for (; has_arrived(core, id, end, horizon); id++) {
        Uop *uop = uop_at(core, id);
        const Microop *microop = uop->microop;
        bool loads = microop_loads(microop), stores = microop_stores(microop);
        uint64_t registers = microop_registers(microop);
        if (RARELY((room.loads < loads) & loads || (room.stores < stores) & stores ||
                   !registers_suffice(core, registers)))
            break;
        if (RARELY(microop->flags | rename->after_serializing) &&
            serializes(core, id, microop, room.drained && id == core->renamed))
            break;
        uop->registers_before = rename->registers_taken;
        uop->loads_before = rename->loads;
        uop->stores_before = rename->stores;
        rename->registers_taken += registers;
        rename->loads += loads;
        rename->stores += stores;
        room.loads -= loads;
        room.stores -= stores;
        uop->arrival_cycle = (uint32_t)uop->due;
        uop->rename_cycle = (uint32_t)core->now;
        uop->due = core->now + shape->rename_to_dispatch;
    }
    core->renamed = id;
}

static void blame_stall(CycleCore *core, Room room) {
    Uop *next = uop_at(core, core->renamed);
    if (core->renamed < core->decoded &&
        (core->rename.draining || (microop_stores(next->microop) && room.stores <= 0)))
        blame_stores(core, next);
}

void rename_tick(CycleCore *core) {
    const Feedback *back_end = feedback_after(core, core->shape.dispatch_to_rename);
    Rename *rename = &core->rename;
    Room room = room_heard(core, back_end);
    if (core->feedback.rename_stalled)
        blame_stall(core, room);
    bool stalls = back_end->dispatch_stalled || room.entries <= 0 ||
                  (room.loads <= 0 && room.stores <= 0) || (rename->draining && !room.drained);
    if (!stalls) {
        rename->draining = false;
        rename_arrivals(core, room);
        stalls = has_arrived(core, core->renamed, core->decoded, core->now);
    }
    core->feedback.rename_stalled = stalls;
    rename->registers_freed = feedback_after(core, core->shape.commit_to_rename)->registers_freed;
}
