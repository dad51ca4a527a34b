/* The inside of the timestamp core, for the files that make it up. */
#pragma once
#include "uarch/core/shared/code_map.h"
#include "uarch/core/timestamp/lsq.h"
#include "uarch/core/timestamp/rob.h"
#include "uarch/core/timestamp/store_sets.h"
#include "uarch/core/timestamp/timestamp_core.h"
#include "uarch/core/timestamp/unit_log.h"
#include "uarch/position.h"

/* The stages before rename unblock one by one, so what follows a stall is late for this long. */
enum { REFILL_CYCLES = 12 };

/* The last time that a miss held up the pipeline, for the CPI stack. */
typedef struct MissStall {
    Cause cause;
    Cycle refilled;   /* rows that are dispatched up to here are late for it */
    Cycle held_until; /* and so are those that retire up to here, behind a load that it delayed */
} MissStall;

struct TimestampCore {
    BranchUnit *branches, *spare_branches;
    CodeMap code;
    const Row *mapped; /* in the slice being run, `code` has every row up to this one */
    bool started;
    bool brief;          /* see timestamp_be_brief */
    uint8_t least_shape; /* SHAPE_GENERAL while `unit_log` is on, or else 0 */
    uint8_t row_demand;  /* the farthest Level of a line that this row is the first to use */
    uint8_t row_awaited; /* and of a miss that it waits for, to retire */
    Cycle last_fetch, last_retire; /* of the row before */
    Cycle serialize_until;         /* nothing is renamed before it */
    /* Why rows that are dispatched up to `stop_end` are late. */
    Cause stop_cause;
    Cycle stop_end;
    MissStall miss_stall;
    Slot unhindered; /* where fetch would be if nothing had ever stopped it */
    uint64_t stack[CAUSE_COUNT];
    WarmCounters counters;
    Design design;
    uint16_t wrong_path;   /* the last one of any branch, as in Code */
    float fetch_miss_rate; /* by the row, lately, while warming */
    Cycle ready[UOP_REGS];
    FrontEnd front;
    Rob rob;
    Units units;
    Lsq lsq;
    StoreSets store_sets;
    Memory memory;
    UnitLog unit_log;
};

/* Unused slots name registers that are always ready, or never read, so neither function counts.
 * `plain` says that the micro-op has no more than the plain numbers of registers. */
ALWAYS_INLINE Cycle operands_ready(const Cycle *ready, const Microop *microop, bool plain) {
    const uint8_t *sources = microop->sources;
    Cycle cycle = later(later(ready[sources[0]], ready[sources[1]]), ready[sources[2]]);
    return plain ? cycle : later(cycle, later(ready[sources[3]], ready[sources[4]]));
}

ALWAYS_INLINE void results_ready(Cycle *ready, const Microop *microop, bool plain, Cycle cycle) {
    const uint8_t *destinations = microop->destinations;
    ready[destinations[0]] = ready[destinations[1]] = cycle;
    if (!plain)
        ready[destinations[2]] = ready[destinations[3]] = cycle;
}

_Static_assert(WAITED_SOURCES == 5 && UOP_DESTINATIONS == 4 && PLAIN_SOURCES == 3 &&
                   PLAIN_DESTINATIONS == 2,
               "the two functions above are unrolled");

/* For a row that is the first to use so many lines, which came from `level`. */
static inline void count_miss(WarmCounters *counters, Code *code, unsigned level, unsigned lines) {
    *(code->stores ? &counters->store_misses : &counters->load_misses) += lines;
    counters->l2_misses += level == LEVEL_MEMORY ? lines : 0;
    code->miss_heat = MISS_HEAT;
}

static inline Cause cause_of_level(unsigned level) {
    return level == LEVEL_MEMORY ? CAUSE_MEMORY : level == LEVEL_L2 ? CAUSE_L2 : CAUSE_DEPENDENCES;
}

/* Blames the lateness of what is dispatched until `end` on `cause`. */
static inline void note_stop(TimestampCore *core, Cause cause, Cycle end) {
    core->stop_cause = cause;
    core->stop_end = end;
    core->miss_stall.refilled = 0;
}

static inline void note_wait(TimestampCore *core, unsigned level) {
    if (level > LEVEL_L1 && level > core->row_awaited)
        core->row_awaited = (uint8_t)level;
}

/* An access to `level` has held up the pipeline until `end`. */
static inline void note_miss_stall(TimestampCore *core, unsigned level, Cycle end) {
    if (level > LEVEL_L1) {
        core->miss_stall.cause = cause_of_level(level);
        core->miss_stall.refilled = end + REFILL_CYCLES;
    }
}
