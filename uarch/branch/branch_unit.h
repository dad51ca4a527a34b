/* The timestamp core's guess of the next pc: a direction predictor, a BTB, a return stack and an
 * indirect predictor. Histories move at fetch, and counters learn at commit, as in gem5 24.0. */
#pragma once
#include "functrace/record.h"
#include "uarch/branch/branch_prediction.h"
#include "uarch/design/design.h"
#include "uarch/warm_list.h"

BranchUnit *branch_unit_create(PredictorKind kind, Error *error);
void branch_unit_free(BranchUnit *unit);

/* Both are of one kind. A unit takes 50 to 140 KB. */
void branch_unit_copy(BranchUnit *to, const BranchUnit *from);

/* Predicts the next branch of the right path, fetched in cycle `now`. It really goes to `next_pc`.
 * Any wrong path is rolled back first, and the branches that are due by `now` are learnt. */
BranchPrediction branch_predict(BranchUnit *unit, const Site *site, uint64_t next_pc, uint64_t now);

/* Follows every branch_predict: that branch is learnt in time for a fetch in cycle `due`. In gem5
 * this is one cycle after it retires. */
void branch_commit_at(BranchUnit *unit, uint64_t due);

/* Predicts and learns with no clock, up to the first branch that was wrong. Returns it, or `end`.
 */
const WarmBranch *branch_warm_until_wrong(BranchUnit *unit, const WarmBranch *branch,
                                          const WarmBranch *end);

/* The same for one branch. Returns branch_was_wrong. */
static inline bool branch_warm(BranchUnit *unit, const Site *site, uint64_t next_pc) {
    const WarmBranch branch = {.site = site, .next_pc = next_pc};
    return branch_warm_until_wrong(unit, &branch, &branch + 1) == &branch;
}

/* What branch_warm predicted, if it has just been wrong. Only then may a wrong path follow it. */
BranchPrediction branch_last_mistake(const BranchUnit *unit);

/* After a misprediction, predicts the next branch of the wrong path, and may be called again for
 * the one after. The next branch_predict or branch_warm rolls it all back, except what gem5 does
 * not: new targets, and overwritten return addresses. `mispredicted` is always false. */
BranchPrediction branch_guess(BranchUnit *unit, const Site *site);

/* Optional. The branch last guessed executed before the squash, and went to `next_pc`. */
void branch_resolve_guess(BranchUnit *unit, uint64_t next_pc);
