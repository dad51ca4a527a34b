/* The timestamp core: each micro-op gets its times in program order, with no loop over cycles. Each
 * function is that of the same name in uarch/core/core.h. */
#pragma once
#include "uarch/branch/branch_unit.h"
#include "uarch/core/shared/counters.h"
#include "uarch/memory/timestamp/l1d_swap.h"
#include "uarch/outcome.h"

typedef struct TimestampCore TimestampCore;

TimestampCore *timestamp_create(const Design *design, Error *error);
void timestamp_free(TimestampCore *core);
void timestamp_be_brief(TimestampCore *core);
bool timestamp_run(TimestampCore *core, const Slice *slice, Outcome *outcomes, Error *error);
bool timestamp_warm_listed(TimestampCore *core, const WarmList *list, Error *error);
WarmCounters timestamp_counters(const TimestampCore *core);
uint64_t timestamp_warm_branches(TimestampCore *core, bool spare, const WarmBranch *branch,
                                 const WarmBranch *end);
bool timestamp_copy_predictor(TimestampCore *core, Error *error);
void timestamp_forgive_violations(TimestampCore *core, bool forgiving);
void timestamp_clear_store_sets(TimestampCore *core);
void timestamp_touch(TimestampCore *core, const Touches *touches);
void timestamp_stack(const TimestampCore *core, uint64_t cycles[CAUSE_COUNT]);
void timestamp_attach_swap(TimestampCore *core, L1dSwap *swap);
