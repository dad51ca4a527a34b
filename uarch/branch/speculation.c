/* A branch's life, as in gem5's BPredUnit: predicted, perhaps corrected, then learnt or undone. */
#include "uarch/branch/speculation_state.h"

static inline unsigned queue_count(const SlotQueue *queue) {
    return queue->next - queue->oldest;
}

static inline Speculated *record_at(Speculation *unit, const SlotQueue *queue, unsigned position) {
    return &unit->records[queue->slots[position % MAX_SPECULATED]];
}

static inline Speculated *youngest(Speculation *unit, const SlotQueue *queue) {
    return record_at(unit, queue, queue->next - 1);
}

static inline void enqueue(SlotQueue *queue, const Speculated *record) {
    queue->slots[queue->next++ % MAX_SPECULATED] = record->branch.slot;
}

static inline Speculated *open_record(Speculation *unit, FetchedBranch fetched) {
    uint16_t slot = unit->free_slots[--unit->free_count];
    Speculated *record = &unit->records[slot];
    bool inside = fetched.kind & BRANCH_INSIDE_MICROCODE;
    *record = (Speculated){.branch = {.pc = fetched.pc,
                                      .next_pc = fetched.pc + (inside ? 0 : fetched.length),
                                      .history = unit->history,
                                      .slot = slot,
                                      .kind = fetched.kind},
                           .next_micro_pc = inside ? fetched.micro_pc + 1 : 0,
                           .length = fetched.length};
    return record;
}

static inline void close_record(Speculation *unit, const Speculated *record) {
    unit->free_slots[unit->free_count++] = record->branch.slot;
}

/* A call pushes the address after `call_pc`. */
static inline void move_returns(Speculation *unit, Speculated *record, uint64_t call_pc) {
    if (!(record->branch.kind & (BRANCH_CALL | BRANCH_RETURN)) || !unit->returns)
        return;
    record->moved_returns = true;
    if (record->branch.kind & BRANCH_CALL)
        push_return(unit, call_pc + record->length);
    else
        record->popped = pop_return(unit);
}

/* The entry that a call overwrote is not brought back. */
static inline void restore_returns(Speculation *unit, Speculated *record) {
    if (!record->moved_returns)
        return;
    record->moved_returns = false;
    if (record->branch.kind & BRANCH_CALL)
        pop_return(unit);
    else
        push_return(unit, record->popped);
}

static inline void go_to(Speculated *record, uint64_t pc, uint16_t micro_pc) {
    record->branch.taken = true;
    record->branch.next_pc = pc;
    record->next_micro_pc = micro_pc;
}

static inline void follow(Speculation *unit, Branch *branch) {
    unit->history = branch->history << 1 | branch->taken;
    if (unit->predictor->follow)
        unit->predictor->follow(&unit->setup, unit->state, branch);
    if (is_indirect(branch) && unit->indirect)
        indirect_extend_path(unit->indirect, branch->next_pc);
    branch->followed = true;
}

/* A branch is taken only if some part has a target for it. The BTB's is the least trusted. */
static inline Forecast forecast(Speculation *unit, Speculated *record) {
    Branch *branch = &record->branch;
    Direction direction = {true, is_indirect(branch) ? 128 : 255};
    if (is_conditional(branch))
        direction = unit->predictor->predict(&unit->setup, unit->state, branch);
    const BtbEntry *entry = target_buffer_look_up(&unit->btb, branch->pc);
    if (entry && direction.taken)
        go_to(record, entry->target, entry->target_micro_pc);
    if (entry || !unit->spec.requires_btb_hit) {
        move_returns(unit, record, branch->pc);
        if (record->popped)
            go_to(record, record->popped, 0);
        if (is_indirect(branch) && direction.taken && unit->indirect) {
            record->asked_indirect = true;
            const IndirectWay *way = indirect_look_up(unit->indirect, branch->pc, branch->history);
            if (way)
                go_to(record, way->target, way->target_micro_pc);
        }
    }
    follow(unit, branch);
    return (Forecast){{branch->next_pc, record->next_micro_pc},
                      branch->taken,
                      direction.taken && !branch->taken ? 0 : direction.confidence};
}

static void undo_youngest(Speculation *unit, SlotQueue *queue) {
    Speculated *record = youngest(unit, queue);
    queue->next--;
    close_record(unit, record);
    const Branch *branch = &record->branch;
    if (!branch->followed)
        return;
    restore_returns(unit, record);
    unit->history = branch->history;
    if (is_indirect(branch) && unit->indirect)
        indirect_shorten_path(unit->indirect);
    if (unit->predictor->forget)
        unit->predictor->forget(&unit->setup, unit->state, branch);
}

/* Unless a hit is needed to see a branch at all, the BTB leaves returns and indirect branches to
 * the parts that predict them. */
static void teach_btb(Speculation *unit, const Speculated *record) {
    const Branch *branch = &record->branch;
    if (branch->taken && (unit->spec.requires_btb_hit || branch->kind & BRANCH_DIRECT ||
                          (is_indirect(branch) && !unit->indirect)))
        target_buffer_record(
            &unit->btb, branch->pc,
            (BtbEntry){branch->next_pc, record->next_micro_pc, record->length, branch->kind});
}

static inline void learn_oldest(Speculation *unit) {
    const Speculated *record = record_at(unit, &unit->fetched, unit->fetched.oldest++);
    unit->predictor->learn(&unit->setup, unit->state, &record->branch);
    if (!unit->spec.btb_at_squash)
        teach_btb(unit, record);
    close_record(unit, record);
}

/* With too many in flight, the oldest is learnt early. */
static inline void make_room(Speculation *unit) {
    if (queue_count(&unit->fetched) == MAX_SPECULATED)
        learn_oldest(unit);
}

static inline Speculated *fetch_record(Speculation *unit, uint64_t sequence, FetchedBranch branch) {
    make_room(unit);
    Speculated *record = open_record(unit, branch);
    record->sequence = sequence;
    enqueue(&unit->fetched, record);
    return record;
}

Forecast speculation_predict(Speculation *unit, uint64_t sequence, FetchedBranch branch) {
    return forecast(unit, fetch_record(unit, sequence, branch));
}

void speculation_drop_ahead(Speculation *unit) {
    while (queue_count(&unit->ahead))
        undo_youngest(unit, &unit->ahead);
}

void speculation_squash(Speculation *unit, uint64_t sequence) {
    speculation_drop_ahead(unit);
    while (queue_count(&unit->fetched) && youngest(unit, &unit->fetched)->sequence > sequence)
        undo_youngest(unit, &unit->fetched);
}

static void correct_indirect(Speculation *unit, const Speculated *record) {
    const Branch *branch = &record->branch;
    /* gem5 shortens the path even for a branch that it passed over, and files a target under the
     * highest address if it did not ask for one. */
    indirect_shorten_path(unit->indirect);
    if (branch->taken)
        indirect_learn(unit->indirect, record->asked_indirect ? branch->pc : UINT64_MAX,
                       branch->history, branch->next_pc, record->next_micro_pc);
}

void speculation_correct(Speculation *unit, uint64_t sequence, bool taken, CodePoint next) {
    speculation_squash(unit, sequence);
    if (!queue_count(&unit->fetched) || youngest(unit, &unit->fetched)->sequence != sequence)
        return;
    Speculated *record = youngest(unit, &unit->fetched);
    Branch *branch = &record->branch;
    if (!branch->followed) { /* it was passed over, with the histories far ahead of it */
        branch->history = unit->history;
        if (is_conditional(branch) && !unit->predictor->pass_over)
            unit->predictor->predict(&unit->setup, unit->state, branch);
    }
    go_to(record, next.pc, next.micro_pc);
    branch->taken = taken;
    if (is_indirect(branch) && unit->indirect)
        correct_indirect(unit, record);
    follow(unit, branch);
    if (!taken)
        restore_returns(unit, record);
    else if (!record
                  ->moved_returns) /* gem5 24.0 takes a call that it missed to lie at its target */
        move_returns(unit, record, unit->setup.gem5_24 ? next.pc : branch->pc);
    if (unit->spec.btb_at_squash)
        teach_btb(unit, record);
}

void speculation_commit(Speculation *unit, uint64_t sequence) {
    SlotQueue *fetched = &unit->fetched;
    while (queue_count(fetched) && record_at(unit, fetched, fetched->oldest)->sequence <= sequence)
        learn_oldest(unit);
}

bool speculation_find_branch(const Speculation *unit, uint64_t pc, uint64_t last_pc, unsigned step,
                             FetchedBranch *branch) {
    /* Counting the distance stays right where addresses wrap around. */
    for (uint64_t distance = 0; distance <= last_pc - pc; distance += step) {
        const BtbEntry *entry = target_buffer_probe(&unit->btb, pc + distance);
        if (entry) {
            *branch =
                (FetchedBranch){.pc = pc + distance, .length = entry->length, .kind = entry->kind};
            return true;
        }
    }
    return false;
}

Forecast speculation_predict_ahead(Speculation *unit, FetchedBranch branch) {
    if (queue_count(&unit->ahead) == MAX_PREDICTED_AHEAD)
        return (Forecast){.next = {.pc = branch.pc + branch.length}};
    Speculated *record = open_record(unit, branch);
    enqueue(&unit->ahead, record);
    return forecast(unit, record);
}

bool speculation_bind(Speculation *unit, uint64_t sequence, FetchedBranch branch) {
    Speculated *record = record_at(unit, &unit->ahead, unit->ahead.oldest);
    if (!queue_count(&unit->ahead) ||
        (record->branch.kind ^ branch.kind) & ~BRANCH_INSIDE_MICROCODE)
        return false;
    unit->ahead.oldest++;
    make_room(unit);
    record->sequence = sequence;
    enqueue(&unit->fetched, record);
    return true;
}

void speculation_add_unpredicted(Speculation *unit, uint64_t sequence, FetchedBranch branch) {
    Speculated *record = fetch_record(unit, sequence, branch);
    record->branch.unpredicted = true;
    if (unit->predictor->pass_over)
        unit->predictor->pass_over(&unit->setup, unit->state, &record->branch);
    else if (is_conditional(&record->branch))
        unit->predictor->predict(&unit->setup, unit->state, &record->branch);
}
