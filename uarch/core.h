/* The reference core: a timestamp model of an out-of-order CPU, driven by a trace. */
#pragma once
#include "functrace/record.h"
#include "uarch/design.h"
#include "uarch/outcome.h"

enum { CORE_VERSION = 1 };

typedef struct Core Core;

/* Cold caches and a cold predictor. All rows given to one core come from one site table. */
Core *core_create(const Design *design, Error *error);
void core_free(Core *core);

/* One outcome per row. How the trace is cut into slices does not change them. */
bool core_run(Core *core, const Slice *slice, Outcome *outcomes, Error *error);

typedef struct WarmCounters {
    uint64_t microops, taken_branches, mispredicts;
    uint64_t load_misses, store_misses, l2_misses, l1i_misses, l1i_l2_misses;
} WarmCounters;

/* Passes rows through the caches and the predictor with no clock, several times faster, and adds
 * to `counters`. core_run may follow. */
bool core_warm(Core *core, const Slice *slice, WarmCounters *counters, Error *error);

/* Cycles so far by cause. They sum to the retire steps so far. */
void core_stack(const Core *core, uint64_t cycles[CAUSE_COUNT]);
