/* What the stages of the cycle-level core offer each other. Each `_tick` runs once a cycle. */
#pragma once
#include "uarch/core/cycle/state/state.h"

/* fetch_targets.c: the decoupled front end. */
void targets_tick(CycleCore *core);
void targets_restart(CycleCore *core, uint64_t pc, Cycle cycle);
/* Drops what was predicted ahead. Prediction starts again when fetch leaves this target. */
void targets_lock(CycleCore *core);
/* Whether there is a target, and `pc` is in it. If it is not, the queue is started again. */
bool targets_lead_to(CycleCore *core, uint64_t pc);
Forecast targets_predict(CycleCore *core, UopId id, FetchedBranch branch, CodePoint straight_on);
/* Fetch has taken the instruction at `pc`, and goes to `next_pc`. Returns whether it left its
 * target. */
bool targets_follow(CycleCore *core, uint64_t pc, uint64_t next_pc);

/* restart.c */
/* Fetch learns in cycle `heard` that it is to go on from `point`. */
void fetch_restart(CycleCore *core, FetchPoint point, Cycle heard, Cause cause);

/* fetch.c */
void fetch_tick(CycleCore *core);
void fetch_hear(CycleCore *core, const Answer *answer);

/* branches.c: each moves `core->fetch.at` past the micro-op, or finds that fetch went astray. */
void branch_fetch(CycleCore *core, Uop *uop);
bool branch_decode_redirects(CycleCore *core, Uop *uop);
void branch_execute(CycleCore *core, Uop *uop);

/* microcode.c: the same for a branch inside microcode. */
void microcode_fetch(CycleCore *core, Uop *uop, Forecast forecast);
bool microcode_decode_redirects(CycleCore *core, Uop *uop);
void microcode_execute(CycleCore *core, const Uop *uop);

/* rename.c */
void decode_tick(CycleCore *core);
void rename_tick(CycleCore *core);

/* dispatch.c */
void dispatch_tick(CycleCore *core);
/* Forgets the micro-ops from `core->dispatched` up to `end`. */
void dispatch_unwind(CycleCore *core, UopId end);

/* execute.c */
void execute_tick(CycleCore *core);

/* writeback.c */
void write_back_now(CycleCore *core, Uop *uop);
/* The micro-op has its result, and is written back in the first cycle that has room. */
void write_back(CycleCore *core, Uop *uop);

/* issue.c */
void issue_tick(CycleCore *core);
/* When a unit that something may be waiting for comes free. Its holder may have been squashed. */
Cycle issue_next_release(const CycleCore *core);
/* Makes ready again all that are marked in `waiting`. */
void issue_again(CycleCore *core, uint64_t *waiting);

/* store_sets.c: which store or barrier an access must wait for. */
UopId ordering_source(CycleCore *core, UopId id, const Uop *uop);
void ordering_clear(CycleCore *core);
void ordering_learn(CycleCore *core, uint64_t store_pc, uint64_t load_pc);

/* loads.c and stores.c */
void load_execute(CycleCore *core, Uop *uop);
void load_hear(CycleCore *core, const Answer *answer);
void store_execute(CycleCore *core, Uop *uop);
void store_hear(CycleCore *core, const Answer *answer);
void store_complete(CycleCore *core, uint32_t place);
void stores_tick(CycleCore *core);
void cache_unblocked(CycleCore *core);

/* squash.c */
void squash_request(CycleCore *core, Squash squash);
/* By commit itself, of all after the last micro-op that it committed. */
void squash_all(CycleCore *core, FetchPoint resume, Cycle cycle);
void squash_reach_commit(CycleCore *core);
void squash_reach_stages(CycleCore *core);
/* Takes the micro-ops from `first` on out of every stage. */
void squash_unwind(CycleCore *core, UopId first);

/* commit.c */
void commit_tick(CycleCore *core);
