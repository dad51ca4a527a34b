/* Older micro-ops book their units first, but a real unit goes to whichever is ready first. That
 * matters when a divide or a square root takes the unit that an older micro-op will soon need. So
 * while that keeps happening the core logs its micro-ops, and times the waiting ones again. */
#pragma once
#include "uarch/core/timestamp/rob.h"
#include "uarch/core/timestamp/store_sets.h"
#include "uarch/core/timestamp/units.h"

/* With a larger ROB, only so many of its youngest entries are timed again. */
enum { LOGGED_MICROOPS = 256 };

/* The sources of a micro-op that this core waits for. */
enum { WAITED_SOURCES = 5 };

typedef struct Logged {
    const Microop *microop;
    uint64_t entry; /* in the ROB; those of wrong paths are not logged */
    Cycle operands, issue, done;
    uint16_t store_set; /* of a load or a store; 0 is none */
} Logged;

typedef struct UnitLog {
    uint64_t since, until; /* the ROB entries between which it logs */
    Logged microops[LOGGED_MICROOPS];
} UnitLog;

static inline bool unit_log_is_on(const UnitLog *log, const Rob *rob) {
    return rob->entered < log->until;
}

/* For the micro-op that entered the ROB last. */
static inline void unit_log_add(UnitLog *log, const Rob *rob, const Microop *microop,
                                Cycle operands, Cycle issue, Cycle done, unsigned store_set) {
    uint64_t entry = rob->entered - 1;
    log->microops[entry % LOGGED_MICROOPS] =
        (Logged){microop, entry, operands, issue, done, (uint16_t)store_set};
}

/* Issues an unpipelined operation in the first cycle from `operands` on in which a unit is free.
 * Older micro-ops that lose their unit are delayed, in `rob`, in the registers' `ready` times
 * and in `store_sets`. */
Cycle unit_log_issue(UnitLog *log, Units *units, Rob *rob, Cycle ready[UOP_REGS],
                     StoreSets *store_sets, unsigned operation, Cycle operands);
