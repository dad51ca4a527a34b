/* Branches made by hand, for tests of the branch unit. */
#pragma once
#include "tests/support/support.h"
#include "uarch/branch/branch_unit.h"

static inline Site branch_at(uint64_t pc, InsnClass insn_class, int32_t offset) {
    return (Site){.pc = pc,
                  .encoding = {.length = 4},
                  .decoded = {.insn_class = insn_class, .branch_offset = offset}};
}

static inline uint64_t next_of(const Site *site, bool taken) {
    return site->pc + (taken ? site->decoded.branch_offset : 4);
}

static inline BranchUnit *new_unit(PredictorKind kind) {
    Error error;
    BranchUnit *unit = branch_unit_create(kind, &error);
    assert_ok(unit, &error);
    return unit;
}

/* The branch commits before the next is fetched. */
static inline BranchPrediction run_branch(BranchUnit *unit, const Site *site, uint64_t next_pc) {
    BranchPrediction prediction = branch_predict(unit, site, next_pc, 0);
    branch_commit_at(unit, 0);
    return prediction;
}
