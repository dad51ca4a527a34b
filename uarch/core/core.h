/* The reference core: a model of an out-of-order CPU, driven by a trace. The design says which of
 * the two in the sub-folders runs: docs/core.md. */
#pragma once
#include "functrace/record.h"
#include "uarch/branch/branch_unit.h"
#include "uarch/core/shared/counters.h"
#include "uarch/design/design.h"
#include "uarch/outcome.h"
#include "uarch/warm_list.h"

enum { CORE_VERSION = 2 };

/* The teacher that labels made by the core name. */
#define CORE_TEACHER "tao reference core"

typedef struct Core Core;

/* Cold caches and a cold predictor. All rows given to one core come from one site table. */
Core *core_create(const Design *design, Error *error);
void core_free(Core *core);

/* Leaves the latency and the waits of outcomes zero, for a caller that wants only totals. */
void core_be_brief(Core *core);

/* The rows that should follow each slice: from SLICE_LOOKAHEAD to MAX_CORE_LOOKAHEAD. */
enum { MAX_CORE_LOOKAHEAD = 2048 };
size_t core_lookahead(const Design *design);

/* One outcome per row. With that lookahead, how the trace is cut does not change them. */
bool core_run(Core *core, const Slice *slice, Outcome *outcomes, Error *error);

/* Passes rows through the caches and the predictor with no clock, several times faster. core_run
 * may follow. */
bool core_warm(Core *core, const Slice *slice, Error *error);

/* The same for rows that have been listed. The core must have been given every earlier row that
 * their lister was, in any of these three ways. */
bool core_warm_listed(Core *core, const WarmList *list, Error *error);

/* Totals over core_run and core_warm. Both count a miss where the right path first uses a line,
 * even if a wrong path asked for it, and never for joining a miss in flight. */
WarmCounters core_counters(const Core *core);

/* Rebuilds the caches, after rows that the core was not given. Warming should follow. Nothing is
 * counted. `isa` is that of the rows' sites. */
bool core_touch(Core *core, Isa isa, const Touches *touches, Error *error);

/* Warms the predictor alone, or its spare, after core_touch. It returns the mispredictions, and
 * counts nothing. */
uint64_t core_warm_branches(Core *core, bool spare, const WarmBranch *branches, size_t count);

/* Makes the spare predictor the same as the core's, after core_touch. */
bool core_copy_predictor(Core *core, Error *error);

/* Turns the amnesty of shared/amnesty.h on or off. */
void core_forgive_violations(Core *core, bool forgiving);

/* Forgets the store sets, after core_touch. */
void core_clear_store_sets(Core *core);

/* Cycles so far by cause. They sum to the retire steps so far. */
void core_stack(const Core *core, uint64_t cycles[CAUSE_COUNT]);

/* `swap` must outlive the core's use of it. NULL takes it out again. Only the timestamp core has a
 * place for it. */
struct L1dSwap;
void core_attach_swap(Core *core, struct L1dSwap *swap);
