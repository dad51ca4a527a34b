/* The cycle-level core: every stage runs in every cycle in which anything can happen, as in gem5's
 * O3 CPU. Each function is that of the same name in uarch/core/core.h. */
#pragma once
#include "uarch/core/shared/counters.h"
#include "uarch/design/design.h"
#include "uarch/outcome.h"
#include "uarch/warm_list.h"

typedef struct CycleCore CycleCore;

CycleCore *cycle_core_create(const Design *design, Error *error);
void cycle_core_free(CycleCore *core);
void cycle_core_be_brief(CycleCore *core);
size_t cycle_core_lookahead(const Design *design);
bool cycle_core_run(CycleCore *core, const Slice *slice, Outcome *outcomes, Error *error);
bool cycle_core_warm_listed(CycleCore *core, const WarmList *list, Error *error);
WarmCounters cycle_core_counters(const CycleCore *core);
void cycle_core_stack(const CycleCore *core, uint64_t cycles[CAUSE_COUNT]);
bool cycle_core_touch(CycleCore *core, Isa isa, const Touches *touches, Error *error);
uint64_t cycle_core_warm_branches(CycleCore *core, bool spare, const WarmBranch *branch,
                                  const WarmBranch *end);
bool cycle_core_copy_predictor(CycleCore *core, Error *error);
void cycle_core_forgive_violations(CycleCore *core, bool forgiving);
void cycle_core_clear_store_sets(CycleCore *core);
