#include "uarch/core/timestamp/wrong_path.h"

#include "base/util.h"
#include "uarch/core/shared/right_path.h"

#include <string.h>

enum { RIGHT_PATH_ROWS = 96 };
_Static_assert((int)RIGHT_PATH_ROWS <= (int)SLICE_LOOKAHEAD, "slices must not change outcomes");

enum { MOST_INSTRUCTIONS = 512, STRIDING_SITES = 16 };

/* A squash within the path that leaves fewer cycles than this changes too little to follow. */
enum { SHORTEST_INNER_PATH = 4 };

typedef struct Stride {
    const Code *code;
    uint64_t address;
} Stride;

typedef struct WrongPath {
    TimestampCore *core;
    Cycle squash;
    uint64_t first_entry; /* in the ROB */
    unsigned loads, stores, unknown;

    Cycle done; /* of the last micro-op, or CYCLE_NEVER if it was not dispatched */
    Cycle ready[UOP_REGS];
    /* The instructions so far, of which `named` have been named: most paths never need it. */
    int count, named;
    Name name, base; /* of the last one named */
    Names names;
    Stride strides[STRIDING_SITES];
    int stride_count;
    const Site *sites[MOST_INSTRUCTIONS];
    RightPath right;
} WrongPath;

static const Microop unknown_microop = {
    .operation = OP_INT_ALU,
    .sources = {[0 ... UOP_SOURCES - 1] = UOP_REG_NEVER_WRITTEN},
    .destinations = {[0 ... UOP_DESTINATIONS - 1] = UOP_REG_NEVER_READ}};

static void path_begin(WrongPath *path, TimestampCore *core, Position from, Cycle squash) {
    path->core = core;
    path->squash = squash;
    path->first_entry = core->rob.entered;
    path->loads = path->stores = path->unknown = 0;
    right_path_begin(&path->right, from, RIGHT_PATH_ROWS, NULL);
    path->count = path->named = path->stride_count = 0;
    memcpy(path->ready, core->ready, sizeof path->ready);
}

/* Brings the names up to the current instruction. */
static void update_names(WrongPath *path) {
    if (!path->named)
        path->names = (Names){0};
    for (; path->named < path->count; path->named++) {
        path->base = name_base(&path->names, path->sites[path->named]);
        path->name = name_instruction(&path->names, path->sites[path->named]);
    }
}

static uint64_t next_stride(WrongPath *path, const Code *code) {
    Stride *stride = path->strides;
    while (stride < path->strides + path->stride_count && stride->code != code)
        stride++;
    if (stride == path->strides + STRIDING_SITES)
        return 0;
    if (stride == path->strides + path->stride_count)
        path->strides[path->stride_count++] = (Stride){code, code->last_address};
    return stride->address += (uint64_t)(int64_t)code->stride;
}

/* Returns 0 if there is no good guess. */
static uint64_t guess_address(WrongPath *path, const Code *code) {
    update_names(path);
    uint64_t address = right_path_address(&path->right, code->site, path->name, path->base);
    if (!address && code->steady)
        address = next_stride(path, code);
    path->unknown += !address;
    return address;
}

static uint64_t known_address(const Microop *microop, const Row *row) {
    if (microop->access && row->size2)
        return row->addr2;
    return row->size ? row->addr : 0;
}

/* Returns when a load that issues before the squash has its data. */
static Cycle run_load(WrongPath *path, uint64_t pc, uint64_t address, Cycle issue) {
    Memory *memory = &path->core->memory;
    uint64_t line = address >> LINE_SHIFT;
    if (memory_hits_at_once(memory, line, issue + 1, false))
        return issue + path->core->units.latency[OP_LOAD];
    if (mshrs_wait(&memory->data_misses, issue + 1, LOAD_RETRY) > path->squash)
        return CYCLE_NEVER;
    uint8_t unused[OUTCOME_HINTS] = {0};
    return memory_data(memory, pc, address, issue + 1, ACCESS_GUESS, unused).done;
}

static Cycle queue_room(WrongPath *path, const Microop *microop) {
    const Lsq *lsq = &path->core->lsq;
    if (RARELY(microop->flags & (UOP_SERIALIZE_BEFORE | UOP_SERIALIZE_AFTER)))
        return CYCLE_NEVER;
    if (microop->operation < OP_LOAD)
        return 0;
    if (microop->operation == OP_STORE)
        return path->stores < lsq->store_size ? lsq_store_room(lsq, path->stores++) : CYCLE_NEVER;
    return path->loads < lsq->load_size ? lsq_load_room(lsq, path->loads++) : CYCLE_NEVER;
}

/* Returns the cycle of its rename, which may be too late to matter. */
static Cycle rename_microop(WrongPath *path, const Microop *microop) {
    TimestampCore *core = path->core;
    FrontEnd *front = &core->front;
    Slot arrival = front_end_advance(front);
    Cycle cycle = slot_cycle(arrival);
    if (cycle < path->squash) {
        cycle = later(later(cycle, core->serialize_until), queue_room(path, microop));
        if (!rob_is_roomy(&core->rob, cycle))
            cycle = rob_room(&core->rob, front, earlier(cycle, path->squash));
    }
    front_end_rename_in(front, arrival, earlier(cycle, path->squash + 1));
    return cycle;
}

/* `row` is NULL unless the path is the right one after all. */
static void run_microop(WrongPath *path, const Code *code, const Microop *microop, const Row *row) {
    TimestampCore *core = path->core;
    Cycle rename = rename_microop(path, microop);
    path->done = CYCLE_NEVER;
    if (rename + 1 >= path->squash)
        return;
    rob_enter(&core->rob, path->squash, 0);
    Cycle issue = later(rename + core->design.core.dispatch_latency,
                        operands_ready(path->ready, microop, false));
    if (code && microop->operation >= OP_LOAD)
        issue = later(issue, store_sets_wait(&core->store_sets, code->site->pc));
    path->done = issue + core->units.latency[microop->operation];
    if (code && microop->operation == OP_STORE) /* once squashed, it leaves its set with no store */
        store_sets_note_store(&core->store_sets, code->site->pc, 0);
    if (code && microop->operation == OP_LOAD && issue < path->squash && code->miss_heat &&
        core->design.core.wrong_path_loads) {
        uint64_t address = row ? known_address(microop, row) : guess_address(path, code);
        if (address)
            path->done = run_load(path, code->site->pc, address + microop->offset, issue);
    }
    results_ready(path->ready, microop, false, path->done);
}

/* Returns false once fetch has heard of the squash. `code` is NULL if it has never been seen. */
static bool run_instruction(WrongPath *path, uint64_t pc, const Code *code, const Row *row) {
    TimestampCore *core = path->core;
    FrontEnd *front = &core->front;
    if (pc >> LINE_SHIFT != front->line) {
        if (front->fetch_cycle > path->squash)
            return false;
        front_end_load_line(front, &core->memory, pc >> LINE_SHIFT, NULL);
    }
    const Microop *microop = code ? code->microops : &unknown_microop;
    for (int left = code ? code->microop_count : 1; left; left--, microop++) {
        if (slot_cycle(front_end_next_fetch(front)) > path->squash)
            return false;
        run_microop(path, code, microop, row);
    }
    return true;
}

static Cycle squash_cycles(const TimestampCore *core, int64_t entries) {
    int width = core->design.core.squash_width;
    return later(1, (entries + width - 1) / width);
}

/* The ROB drops a few entries a cycle, and neither commits nor takes new ones until it is done.
 * The dropped entries stay in it until they reach its head. */
static void path_squash(WrongPath *path) {
    TimestampCore *core = path->core;
    Rob *rob = &core->rob;
    const CoreTable *table = &core->design.core;
    Cycle squash = path->squash;
    Cycle cycles = squash_cycles(core, (int64_t)(rob->entered - path->first_entry));
    Cycle blocked = squash + (rob_is_full(rob, squash) ? 2 : 3);
    rob_hold_commit(rob, squash + cycles);
    for (uint64_t i = path->first_entry; i < rob->entered; i++)
        rob_entry(rob, i)->commit = rob->last_commit;
    front_end_squash(&core->front, squash + table->redirect_latency, blocked, squash + cycles + 2);
}

/* A branch of the wrong path is itself found to be mispredicted. What was fetched after it is not
 * walked: it only takes up the ROB, at about two thirds of the fetch width. */
static void squash_within(WrongPath *path, Cycle squash) {
    TimestampCore *core = path->core;
    int64_t most =
        (squash - 2 - front_end_renamed(&core->front)) * core->design.fetch_width * 2 / 3;
    int64_t entries = 0;
    for (; entries < most && !rob_is_full(&core->rob, squash - 2); entries++)
        rob_enter(&core->rob, path->squash, 0);
    front_end_squash(&core->front, squash + core->design.core.redirect_latency, squash + 3,
                     squash + squash_cycles(core, entries) + 2);
}

/* Returns where fetch goes after a branch. */
static uint64_t follow_branch(WrongPath *path, const Site *site) {
    TimestampCore *core = path->core;
    BranchPrediction guess = branch_guess(core->branches, site);
    if (guess.redirected) {
        if (front_end_decoded(&core->front) >= path->squash)
            return site_fall_through(site);
        front_end_redirect(&core->front, &core->memory, site->pc);
        return guess.next_pc;
    }
    front_end_follow(&core->front, guess.taken);
    if (path->done + SQUASH_DELAY + SHORTEST_INNER_PATH >= path->squash ||
        !right_path_may_hold(&path->right, site))
        return guess.next_pc;
    update_names(path);
    uint64_t next_pc = right_path_recall(&path->right, path->name);
    if (!next_pc || next_pc == guess.next_pc)
        return guess.next_pc;
    squash_within(path, path->done + SQUASH_DELAY);
    branch_resolve_guess(core->branches, next_pc);
    return next_pc;
}

/* Code that has not run yet may be about to. */
static bool map_rows_ahead(TimestampCore *core, Position at, Error *error) {
    const Row *last = at.row + MIN(at.last - at.row, RIGHT_PATH_ROWS);
    for (core->mapped = MAX(core->mapped, at.row); core->mapped < last;)
        if (!code_map_get(&core->code, (++core->mapped)->site, error))
            return false;
    return true;
}

bool squash_after_branch(TimestampCore *core, Position at, uint64_t pc, Cycle squash,
                         uint8_t *hints, Error *error) {
    WrongPath path;
    path_begin(&path, core, at, squash);
    int length = 0;
    bool ahead_mapped = false;
    Code *before = NULL; /* if it fell through to here */
    for (; length < MOST_INSTRUCTIONS; length++) {
        Code *code = before && before->next ? before->next : code_map_find(&core->code, pc);
        if (!code && !ahead_mapped) {
            ahead_mapped = true;
            if (!map_rows_ahead(core, at, error))
                return false;
            code = code_map_find(&core->code, pc);
        }
        if (before)
            before->next = code;
        if (code)
            path.sites[path.count++] = code->site;
        if (!run_instruction(&path, pc, code, NULL))
            break;
        path.unknown += !code;
        uint64_t on = code ? site_fall_through(code->site) : pc + USUAL_INSN_BYTES;
        uint64_t next_pc = code && code->is_branch ? follow_branch(&path, code->site) : on;
        before = next_pc == on ? code : NULL;
        pc = next_pc;
    }
    hints[HINT_WRONG_PATH] = (uint8_t)MIN(2 * length, 255);
    hints[HINT_WRONG_PATH_UNKNOWN] = (uint8_t)MIN(8 * path.unknown, 255);
    core->wrong_path = core->code.by_id[at.row->site->id]->wrong_path = (uint16_t)(length + 1);
    path_squash(&path);
    return true;
}

bool squash_from_load(TimestampCore *core, Position at, Cycle squash, Error *error) {
    WrongPath path;
    path_begin(&path, core, at, squash);
    rob_enter(&core->rob, squash, 0);
    const Row *row = at.row;
    for (int i = 0; i < SLICE_LOOKAHEAD && row < at.last; i++) {
        const Code *code = code_map_get(&core->code, (++row)->site, error);
        if (!code)
            return false;
        if (!run_instruction(&path, row->site->pc, code, row))
            break;
        front_end_follow(&core->front, row->taken);
    }
    path_squash(&path);
    return true;
}
