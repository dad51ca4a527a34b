/* Fetch: the trace's rows for as long as the predictor agrees with them, and else whatever code is
 * known to lie where it points. */
#include "uarch/core/cycle/advice.h"
#include "uarch/core/cycle/stages.h"

/* Code that was never seen counts as straight-line arithmetic. */
static const Microop unknown_microop = {
    .operation = OP_INT_ALU,
    .op_class = OPCLASS_INT_ALU,
    .renames = {[REGFILE_INT] = 1},
    .sources = {UOP_REG_NEVER_WRITTEN},
    .destinations = {UOP_REG_NEVER_READ},
};

static void take_answer(CycleCore *core, const Answer *answer) {
    Fetch *fetch = &core->fetch;
    fetch->answer = *answer;
    fetch->answer_is_new = true;
    fetch->block_ready = answer->cycle;
    if (answer->source > SOURCE_L1)
        fetch->late_cause = CAUSE_ICACHE;
    stay_awake(core, answer->cycle);
}

void fetch_hear(CycleCore *core, const Answer *answer) {
    if (answer->token == core->fetch.request)
        take_answer(core, answer);
}

static void request_block(CycleCore *core) {
    Fetch *fetch = &core->fetch;
    fetch->block = fetch->wanted & core->shape.block_mask;
    fetch->block_ready = CYCLE_NEVER;
    MemoryRequest request = {.address = fetch->block,
                             .pc = fetch->at.pc,
                             .token = ++fetch->request,
                             .size = (uint8_t)-core->shape.block_mask,
                             .kind = REQUEST_FETCH,
                             .wrong_path = !fetch->at.right_path};
    if (RARELY(core->advisor) && fetch->at.right_path)
        advice_place_line(core, fetch->at.row, PORT_FETCH, request.address);
    Answer answer;
    Sent sent = hierarchy_send(core->memory, PORT_FETCH, &request, core->now, &answer);
    fetch->refused = sent == SENT_REFUSED;
    if (sent == SENT_ANSWERED)
        take_answer(core, &answer);
}

static void translate_and_request(CycleCore *core) {
    Fetch *fetch = &core->fetch;
    if (!hierarchy_tlb_misses(core->memory, PORT_FETCH, fetch->wanted)) {
        request_block(core);
        return;
    }
    fetch->resume = core->now + core->shape.walk_latency;
    fetch->late_cause = CAUSE_ICACHE;
    stay_awake(core, fetch->resume);
}

static uint64_t reachable_rows(const CycleCore *core) {
    return MIN(core->end_row, core->finished_rows + core->row_reach);
}

/* Code that has not run yet may be about to. */
static Code *find_code(CycleCore *core, uint64_t pc) {
    Code *code = code_map_find(&core->code, pc);
    uint64_t end = reachable_rows(core);
    if (code || core->mapped_rows >= end)
        return code;
    for (uint64_t row = MAX(core->mapped_rows, core->wrong_path.row); row < end; row++)
        core->failed |= !code_map_get(&core->code, row_at(core, row)->site, core->error);
    core->mapped_rows = end;
    return code_map_find(&core->code, pc);
}

static void begin_row(CycleCore *core) {
    Fetch *fetch = &core->fetch;
    const Row *row = row_at(core, fetch->at.row);
    RowInFlight *flight = row_in_flight(core, fetch->at.row);
    *flight =
        (RowInFlight){.outcome = {.dlevel = row->size ? LEVEL_L1 : LEVEL_NONE, .ilevel = LEVEL_L1},
                      .fetch = core->now};
    if (row->size) {
        code_note_access(fetch->code, row->addr);
        fetch->code->last_size = (uint8_t)MIN(row->size, LINE_BYTES);
        fetch->code->has_two_accesses = row->size2;
    }
    if (fetch->answer_is_new) {
        const Answer *answer = &fetch->answer;
        flight->outcome.ilevel = answer->level;
        flight->outcome.hints[HINT_L1I_MARGIN] = answer->l1_margin;
        flight->outcome.hints[HINT_L2_MARGIN] = answer->l2_margin;
        flight->outcome.hints[HINT_GUESSED_LINE] = answer->guessed_line;
        count_fetch(&core->counters, level_of_source(answer->demand));
    }
    if (RARELY(!core->started)) {
        core->commit.last_cycle = core->commit.last_row_cycle = core->now;
        core->commit.last_row_fetch = core->now;
        core->started = true;
    }
}

/* Microcode needs no bytes from the buffer, after a squash or for a rep's next turn. */
static bool resume_microcode(CycleCore *core) {
    Fetch *fetch = &core->fetch;
    FetchPoint *at = &fetch->at;
    if (at->right_path && at->row >= reachable_rows(core))
        return false;
    fetch->code = at->right_path
                      ? code_map_get(&core->code, row_at(core, at->row)->site, core->error)
                      : find_code(core, at->pc);
    if (!fetch->code) {
        core->failed = true;
        return false;
    }
    if (at->index >= fetch->code->microop_count) /* the code at this pc has been replaced */
        at->index = 0;
    if (at->new_turn)
        begin_row(core);
    at->new_turn = false;
    return fetch->begun = true;
}

static bool buffer_holds_end(CycleCore *core, const Code *code) {
    Fetch *fetch = &core->fetch;
    fetch->wanted = site_fall_through(code->site) - 1;
    return (fetch->wanted & core->shape.block_mask) == fetch->block;
}

static bool begin_on_right_path(CycleCore *core) {
    Fetch *fetch = &core->fetch;
    if (RARELY(fetch->at.row >= reachable_rows(core)))
        return false;
    fetch->code = code_map_get(&core->code, row_at(core, fetch->at.row)->site, core->error);
    core->failed |= !fetch->code;
    if (RARELY(!fetch->code || !buffer_holds_end(core, fetch->code)))
        return false;
    begin_row(core);
    return true;
}

static bool begin_on_wrong_path(CycleCore *core) {
    Code *code = core->fetch.code = find_code(core, core->fetch.at.pc);
    if (code && RARELY(!buffer_holds_end(core, code)))
        return false;
    wrong_path_add(&core->wrong_path, code ? code->site : NULL);
    return true;
}

/* Returns false if the buffer lacks some of the next instruction, or there is none. */
static bool begin_instruction(CycleCore *core) {
    Fetch *fetch = &core->fetch;
    if (RARELY(fetch->at.index))
        return resume_microcode(core);
    if ((fetch->wanted & core->shape.block_mask) != fetch->block ||
        !(fetch->at.right_path ? begin_on_right_path(core) : begin_on_wrong_path(core)))
        return false;
    fetch->answer_is_new = false;
    return fetch->begun = true;
}

static void note_access(CycleCore *core, Uop *uop) {
    const Microop *microop = uop->microop;
    uop->lines_sent = uop->lines_awaited = 0;
    uop->translated = false;
    if (!uop->right_path) {
        uop->address = uop->code ? wrong_path_stride(&core->wrong_path, uop->code) : 0;
        uop->size = 0;
        return;
    }
    const Row *row = row_at(core, uop->row);
    bool second = microop->access && row->size2;
    uint32_t size = second ? row->size2 : row->size;
    uop->address = (second ? row->addr2 : row->addr) + microop->offset;
    uop->size = microop->bytes && size ? microop->bytes : size;
}

static Uop *make_uop(CycleCore *core) {
    Fetch *fetch = &core->fetch;
    Code *code = fetch->code;
    Uop *uop = uop_at(core, core->fetched++);
    uop->microop = code ? &code->microops[fetch->at.index] : &unknown_microop;
    uop->code = code;
    uop->pc = fetch->at.pc;
    uop->row = fetch->at.row;
    uop->fetch_cycle = (uint32_t)core->now;
    uop->generation = ++fetch->generation;
    uop->path_index = (uint16_t)(core->wrong_path.count - 1);
    uop->squashed_after = 0;
    uop->index = fetch->at.index;
    uop->loops = fetch->at.loops;
    uop->state = UOP_FETCHED;
    uop->late_cause = fetch->late_cause;
    uop->own_cause = fetch->late_cause = CAUSE_DEPENDENCES;
    uop->right_path = fetch->at.right_path;
    uop->ends_row = !code || fetch->at.index + 1 == code->microop_count;
    uop->is_branch =
        (code && code->is_branch && uop->ends_row) || microop_branches_inside(uop->microop);
    uop->predicted_taken = false;
    if (uop->microop->operation >= OP_LOAD)
        note_access(core, uop);
    return uop;
}

/* Where instructions differ in length, the guess must not step over the start of a known one. */
static uint64_t past_unknown_code(const CycleCore *core, uint64_t pc) {
    uint64_t alignment = (uint64_t)1 << core->code.slot_shift, next = pc + alignment;
    while (next < pc + core->shape.bytes_per_microop && !code_map_find(&core->code, next))
        next += alignment;
    return next;
}

/* Past a micro-op that is no branch. The trace may jump all the same, as into a signal handler. */
static void step_on(CycleCore *core, const Uop *uop) {
    FetchPoint *at = &core->fetch.at;
    if (!uop->ends_row) {
        at->index++;
        return;
    }
    at->index = at->loops = 0;
    if (at->right_path)
        at->pc = position_next_pc(row_position(core, at->row++));
    else
        at->pc = uop->code ? site_fall_through(uop->code->site) : past_unknown_code(core, at->pc);
}

static void fetch_group(CycleCore *core) {
    Fetch *fetch = &core->fetch;
    const Shape *shape = &core->shape;
    UopId end = MIN(core->fetched + shape->fetch_width, core->sent + shape->fetch_queue);
    end = MIN(end, core->committed + core->ring_mask);
    int targets_left = shape->targets_per_cycle;
    bool ends_group = false; /* a taken micro-branch ends it only with its instruction */
    while (core->fetched < end && (fetch->begun || begin_instruction(core))) {
        Uop *uop = make_uop(core);
        if (uop->is_branch)
            branch_fetch(core, uop);
        else
            step_on(core, uop);
        ends_group |= uop->predicted_taken;
        if (fetch->at.index)
            continue;
        fetch->begun = false;
        fetch->wanted = fetch->at.pc;
        if (shape->decoupled && targets_follow(core, uop->pc, fetch->at.pc))
            ends_group |= !--targets_left || core->targets.head == core->targets.tail;
        if (ends_group)
            break;
    }
    /* The next block is asked for at once, without waiting for the next cycle. */
    if (!fetch->at.index && (fetch->wanted & shape->block_mask) != fetch->block)
        translate_and_request(core);
}

static void send_to_decode(CycleCore *core) {
    const Shape *shape = &core->shape;
    if (feedback_after(core, shape->decode_to_fetch)->decode_stalled)
        return;
    UopId end = MIN(core->fetched, core->sent + shape->decode_width);
    for (UopId id = core->sent; id < end; id++)
        uop_at(core, id)->due = core->now + shape->fetch_to_decode;
    core->sent = end;
}

void fetch_tick(CycleCore *core) {
    Fetch *fetch = &core->fetch;
    if (core->now >= later(fetch->resume, fetch->block_ready)) {
        if (!core->shape.decoupled || targets_lead_to(core, fetch->at.pc))
            fetch_group(core);
    } else if (RARELY(fetch->refused) && !hierarchy_blocked(core->memory, PORT_FETCH)) {
        request_block(core);
    }
    send_to_decode(core);
}
