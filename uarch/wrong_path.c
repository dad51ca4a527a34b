/* What is fetched only to be squashed. It fills the ROB, which sets how long the squash takes, and
 * it brings lines into the caches. */
#include "base/util.h"
#include "uarch/core_state.h"

#include <string.h>

enum { MOST_INSTRUCTIONS = 1024, RIGHT_PATH_ROWS = 96, MOST_KNOWN_LOADS = 64 };

typedef struct KnownLoad {
    uint64_t name, address;
} KnownLoad;

typedef struct Path {
    Core *core;
    Position from;
    Cycle squash;
    uint64_t first_entry; /* in the ROB */
    unsigned loads, stores;

    Cycle ready[UOP_REGS];
    /* A value is named by how it was computed since the paths parted, so a load on this path whose
     * name is that of one on the right path has the same address. */
    uint32_t names[UOP_REGS];
    int known_count; /* -1 until the right path has been read */
    KnownLoad known[MOST_KNOWN_LOADS];
} Path;

static const Microop unknown_microop = {.operation = OP_INT_ALU,
                                        .sources = {UOP_REG_NEVER_WRITTEN, UOP_REG_NEVER_WRITTEN,
                                                    UOP_REG_NEVER_WRITTEN, UOP_REG_NEVER_WRITTEN,
                                                    UOP_REG_NEVER_WRITTEN},
                                        .destinations = {UOP_REG_NEVER_READ, UOP_REG_NEVER_READ,
                                                         UOP_REG_NEVER_READ, UOP_REG_NEVER_READ}};

static uint32_t name_result(uint32_t *names, const Microop *microop, uint32_t insn) {
    uint32_t name = insn + microop->offset;
    for (int i = 0; i < UOP_SOURCES; i++)
        name += names[microop->sources[i]];
    name = (name ^ name >> 15) * 0x9e3779b1U;
    for (int i = 0; i < UOP_DESTINATIONS; i++)
        names[microop->destinations[i]] = name;
    return name;
}

static void read_right_path(Path *path) {
    const CodeMap *map = &path->core->code;
    uint32_t names[UOP_REGS] = {0};
    path->known_count = 0;
    size_t rows = MIN(path->from.ahead, RIGHT_PATH_ROWS);
    for (const Row *row = path->from.row + 1; row <= path->from.row + rows; row++) {
        const Code *code = &map->codes[row->site->id];
        const Microop *microop = &map->microops[code->first_microop];
        for (int i = 0; i < code->microop_count; i++, microop++) {
            uint32_t name = name_result(names, microop, row->site->insn);
            if (microop->operation == OP_LOAD && row->size && path->known_count < MOST_KNOWN_LOADS)
                path->known[path->known_count++] = (KnownLoad){name, row->addr};
        }
    }
}

/* Returns 0 if there is no good guess. */
static uint64_t guess_address(Path *path, const Code *code, uint32_t name) {
    if (path->known_count < 0)
        read_right_path(path);
    for (int i = 0; i < path->known_count; i++)
        if (path->known[i].name == name)
            return path->known[i].address;
    if (code->stride_repeats & 1)
        return code->last_address + (uint64_t)(int64_t)code->stride;
    return 0;
}

static Cycle run_load(Path *path, const Code *code, const Microop *microop, uint64_t address,
                      uint32_t name, Cycle issue) {
    Core *core = path->core;
    Cycle hit = issue + core->units.latency[OP_LOAD];
    if (!core->design.core.wrong_path_loads || !code->miss_rate)
        return hit;
    if (!address)
        address = guess_address(path, code, name);
    if (!address)
        return hit;
    Mshrs *mshrs = &core->memory.data_misses;
    if (issue + 1 < mshrs->last_fill && mshrs_wait(mshrs, issue + 1, 2) > path->squash)
        return CYCLE_NEVER;
    uint64_t line = (address + microop->offset) >> LINE_SHIFT;
    return memory_data(&core->memory, line, issue + 1, ACCESS_GUESS).done;
}

static Cycle queue_room(Path *path, const Microop *microop) {
    const Lsq *lsq = &path->core->lsq;
    if (microop->flags & (UOP_SERIALIZE_BEFORE | UOP_SERIALIZE_AFTER))
        return CYCLE_NEVER;
    if (microop->operation == OP_STORE)
        return path->stores < lsq->store_size ? lsq_store_room(lsq, path->stores++) : CYCLE_NEVER;
    if (microop->operation > OP_SIMD)
        return path->loads < lsq->load_size ? lsq_load_room(lsq, path->loads++) : CYCLE_NEVER;
    return 0;
}

/* `address` is 0 if it is not known. */
static void run_microop(Path *path, const Code *code, const Microop *microop, uint64_t address) {
    Core *core = path->core;
    FrontEnd *front = &core->front;
    Window *window = &core->window;
    Cycle arrival = front_end_advance(front);
    if (arrival >= path->squash) {
        front_end_rename(front, arrival, arrival);
        return;
    }
    Cycle rename = later(later(arrival, core->serialize_until), queue_room(path, microop));
    bool rob_full = window->entered - path->first_entry + 1 >= window->rob_size;
    rename = rob_full ? CYCLE_NEVER : window_rob_room(window, front, earlier(rename, path->squash));
    front_end_rename(front, arrival, rename);
    if (rename + 1 >= path->squash)
        return;
    window_enter(window, path->squash);

    Cycle issue =
        later(rename + core->design.core.dispatch_latency, operands_ready(path->ready, microop));
    uint32_t name = name_result(path->names, microop, code ? code->site->insn : 0);
    Cycle done = issue + core->units.latency[microop->operation];
    if (code && microop->operation == OP_LOAD && issue < path->squash)
        done = run_load(path, code, microop, address, name, issue);
    results_ready(path->ready, microop, done);
}

/* Returns false once fetch has heard of the squash. */
static bool run_instruction(Path *path, uint64_t pc, const Code *code, uint64_t address) {
    Core *core = path->core;
    FrontEnd *front = &core->front;
    if (pc >> LINE_SHIFT != front->line) {
        if (front->fetch.cycle > path->squash)
            return false;
        front_end_load_line(front, &core->memory, pc >> LINE_SHIFT, true);
    }
    const Microop *microop = code ? &core->code.microops[code->first_microop] : &unknown_microop;
    for (int left = code ? code->microop_count : 1; left; left--, microop++) {
        if (front_end_next_fetch(front) > path->squash)
            return false;
        run_microop(path, code, microop, address);
    }
    return true;
}

static bool path_begin(Path *path, Core *core, Position from, Cycle squash, Error *error) {
    path->core = core;
    path->from = from;
    path->squash = squash;
    path->first_entry = core->window.entered;
    path->loads = path->stores = 0;
    path->known_count = -1;
    memcpy(path->ready, core->ready, sizeof path->ready);
    memset(path->names, 0, sizeof path->names);
    for (size_t i = 1; i <= MIN(from.ahead, RIGHT_PATH_ROWS); i++)
        if (!code_map_get(&core->code, from.row[i].site, error))
            return false;
    return true;
}

/* The ROB drops a few entries a cycle, and neither commits nor takes new ones until it is done.
 * The dropped entries stay in it until they reach its head. */
static void path_squash(Path *path) {
    Core *core = path->core;
    Window *window = &core->window;
    const CoreTable *table = &core->design.core;
    Cycle squash = path->squash;
    int64_t entries = (int64_t)(window->entered - path->first_entry);
    Cycle cycles = later(1, (entries + table->squash_width - 1) / table->squash_width);
    bool rob_full = window_commit_of(window, window->entered - window->rob_size) >= squash;
    stage_hold(&window->commit, squash + cycles);
    for (uint64_t i = path->first_entry; i < window->entered; i++)
        window->commits[i & window->mask] = window->commit.cycle;
    Cycle blocked = squash + (rob_full ? 2 : 3);
    front_end_squash(&core->front, squash + table->redirect_latency, blocked, squash + cycles + 2);
    core->stop_cause = CAUSE_BRANCH;
    core->stop_end = squash + later(cycles + 4, table->redirect_latency + table->l1i_latency);
}

void redirect_from_decode(Core *core, uint64_t pc) {
    FrontEnd *front = &core->front;
    Cycle heard = front->decode.cycle + 1;
    Cycle cycle = front->fetch.cycle;
    int64_t slots =
        front->fetch_width - front->fetch.used + (heard - 1 - cycle) * front->fetch_width;
    int64_t to_line_end = (int64_t)(LINE_BYTES - 4 - pc % LINE_BYTES) / 4;
    if (to_line_end <= slots) {
        front->fetch.cycle += (front->fetch.used + to_line_end - 1) / front->fetch_width;
        front_end_load_line(front, &core->memory, (pc >> LINE_SHIFT) + 1, true);
    }
    front_end_redirect(front, heard + 1);
}

bool squash_after_branch(Core *core, Position at, uint64_t pc, Cycle squash, Outcome *outcome,
                         Error *error) {
    Path path;
    if (!path_begin(&path, core, at, squash, error))
        return false;
    int count = 0, unknown = 0;
    for (; count < MOST_INSTRUCTIONS; count++) {
        const Code *code = code_map_find(&core->code, pc);
        if (!run_instruction(&path, pc, code, 0))
            break;
        unknown += !code;
        if (!code || !code->is_branch) {
            pc += 4;
            continue;
        }
        BranchPrediction guess = branch_guess(core->branches, code->site);
        if (guess.redirected && core->front.decode.cycle >= squash)
            guess.next_pc = pc + 4;
        else if (guess.redirected)
            redirect_from_decode(core, pc);
        else if (guess.taken)
            front_end_end_group(&core->front);
        pc = guess.next_pc;
    }
    outcome->hints[0] = (uint8_t)MIN(2 * count, 255);
    outcome->hints[1] = (uint8_t)MIN(8 * unknown, 255);
    path_squash(&path);
    return true;
}

bool squash_from_load(Core *core, Position at, Cycle squash, Error *error) {
    Path path;
    if (!path_begin(&path, core, at, squash, error))
        return false;
    window_enter(&core->window, squash);
    for (const Row *row = at.row + 1; row <= at.row + MIN(at.ahead, RIGHT_PATH_ROWS); row++) {
        if (!run_instruction(&path, row->site->pc, &core->code.codes[row->site->id],
                             row->size ? row->addr : 0))
            break;
        if (row->taken)
            front_end_end_group(&core->front);
    }
    path_squash(&path);
    return true;
}
