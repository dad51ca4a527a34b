/* The inside of the reference core, for the files that make it up. */
#pragma once
#include "uarch/branch_unit.h"
#include "uarch/code_map.h"
#include "uarch/core.h"
#include "uarch/lsq.h"
#include "uarch/store_sets.h"
#include "uarch/units.h"
#include "uarch/window.h"

/* Cycles from a micro-op's result to its commit, or to the start of the squash that it causes. */
enum { COMMIT_DELAY = 2, SQUASH_DELAY = 1 };

struct Core {
    Design design;
    BranchUnit *branches;
    CodeMap code;
    Cycle last_fetch, last_retire;
    bool started;
    Cycle serialize_until; /* nothing is renamed before it */
    /* Why the front end is late, if it is: the cause of its last stop, and when that ended. */
    Cause stop_cause;
    Cycle stop_end;
    uint64_t stack[CAUSE_COUNT];
    WarmCounters counters;
    uint64_t random;
    Cycle ready[UOP_REGS];
    FrontEnd front;
    Window window;
    Units units;
    Lsq lsq;
    StoreSets store_sets;
    Memory memory;
};

/* A row, and how many after it may be looked at. */
typedef struct Position {
    const Row *row;
    size_t ahead;
} Position;

static inline uint64_t position_next_pc(Position at) {
    const Site *site = at.row->site;
    if (at.ahead)
        return at.row[1].site->pc;
    return site->pc + (at.row->taken ? (uint64_t)(int64_t)site->decoded.branch_offset : 4);
}

static inline Cycle operands_ready(const Cycle *ready, const Microop *microop) {
    const uint8_t *sources = microop->sources;
    return later(later(later(ready[sources[0]], ready[sources[1]]),
                       later(ready[sources[2]], ready[sources[3]])),
                 ready[sources[4]]);
}

static inline void results_ready(Cycle *ready, const Microop *microop, Cycle cycle) {
    const uint8_t *destinations = microop->destinations;
    ready[destinations[0]] = ready[destinations[1]] = cycle;
    ready[destinations[2]] = ready[destinations[3]] = cycle;
}

_Static_assert(UOP_SOURCES == 5 && UOP_DESTINATIONS == 4, "the two functions above are unrolled");

/* The micro-op's part of the access. */
static inline Bytes microop_bytes(const Microop *microop, uint64_t address, uint32_t size) {
    uint64_t first = address + microop->offset;
    return (Bytes){first, first + (microop->bytes ? microop->bytes : size) - 1};
}

static inline void count_fetch(WarmCounters *counters, unsigned level) {
    counters->l1i_misses += level >= LEVEL_L2;
    counters->l1i_l2_misses += level == LEVEL_MEMORY;
}

static inline void count_data(WarmCounters *counters, const Code *code, unsigned level) {
    if (level < LEVEL_L2)
        return;
    *(code->stores ? &counters->store_misses : &counters->load_misses) += 1;
    counters->l2_misses += level == LEVEL_MEMORY;
}

/* Decode finds a jump that the BTB lacked. Fetch has gone straight on until then. */
void redirect_from_decode(Core *core, uint64_t pc);

/* Each runs what fetch brings in until a squash that starts in cycle `squash`, and then the squash.
 * One follows the predictor from `pc`, after the branch at `at`, which has entered the ROB. The
 * other follows the trace, after a load at `at` that has been renamed and must be fetched again. */
bool squash_after_branch(Core *core, Position at, uint64_t pc, Cycle squash, Outcome *outcome,
                         Error *error);
bool squash_from_load(Core *core, Position at, Cycle squash, Error *error);
