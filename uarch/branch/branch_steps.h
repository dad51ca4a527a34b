/* The inside of the branch unit. Each predictor compiles its own copy of the steps that every
 * branch takes, in which `predictor` is a constant and its functions are inlined. */
#pragma once
#include "base/prefetch.h"
#include "uarch/branch/branch_targets.h"
#include "uarch/branch/branch_unit.h"
#include "uarch/branch/predictor.h"
#include "uarch/cycle.h"

enum { MAX_GUESSES = 64 };

/* What moves at fetch and is put back after a squash. */
typedef struct Histories {
    uint64_t path;
    unsigned directions;
} Histories;

typedef struct Guess {
    Branch branch;
    Histories before;
    uint64_t popped; /* by a return */
} Guess;

struct BranchUnit {
    const Predictor *predictor;
    void *state;

    Histories histories;
    unsigned oldest, next; /* of the branches in flight; they only grow */
    uint64_t warm_clock, warm_pc;
    Random random;
    ReturnStack returns;
    IndirectSet indirect[INDIRECT_SETS];
    Btb btb;

    /* The last branch of the right path, and the wrong path that hangs from it. */
    uint64_t last_next_pc; /* as predicted */
    bool last_taken;
    BranchPrediction last_mistake; /* of warming */
    Histories before_last;
    unsigned guess_count;
    Guess guesses[MAX_GUESSES];

    Branch in_flight[MAX_BRANCHES_IN_FLIGHT];
};

ALWAYS_INLINE Branch *in_flight(BranchUnit *unit, unsigned position) {
    return &unit->in_flight[position % MAX_BRANCHES_IN_FLIGHT];
}

ALWAYS_INLINE bool is_indirect(const Branch *branch) {
    return branch->insn_class == CLASS_JUMP_INDIRECT || branch->insn_class == CLASS_CALL_INDIRECT;
}

ALWAYS_INLINE bool is_call(const Branch *branch) {
    return branch->insn_class == CLASS_CALL || branch->insn_class == CLASS_CALL_INDIRECT;
}

ALWAYS_INLINE IndirectSet *indirect_set(BranchUnit *unit, uint64_t pc, Histories histories) {
    return &unit->indirect[indirect_index(pc, histories.directions, histories.path)];
}

/* Decode knows a direct branch's target, and corrects fetch if it should have gone there. */
ALWAYS_INLINE BranchPrediction predict_direct(BranchUnit *unit, const Site *site,
                                              Direction direction) {
    uint64_t pc = site->pc;
    uint64_t known = btb_find(&unit->btb, pc);
    bool taken = direction.taken & (known != 0);
    BranchPrediction prediction = {.next_pc = pc + 4 + ((known - pc - 4) & -(uint64_t)taken),
                                   .taken = taken,
                                   .confidence = direction.confidence};
    uint64_t target = pc + site->decoded.branch_offset;
    bool certain = site->decoded.insn_class != CLASS_BRANCH_CONDITIONAL;
    if (__builtin_expect((known != target) & (taken | certain) & (prediction.next_pc != target),
                         0)) {
        btb_record(&unit->btb, pc, target);
        prediction.next_pc = target;
        prediction.redirected = true;
    }
    return prediction;
}

ALWAYS_INLINE BranchPrediction predict_target(uint64_t pc, uint64_t target, uint8_t confidence) {
    return (BranchPrediction){.next_pc = target ? target : pc + 4,
                              .taken = target != 0,
                              .confidence = target ? confidence : 0};
}

/* Fills `branch` as predicted and moves the return stack, but not yet the histories. */
ALWAYS_INLINE BranchPrediction predict_branch(const Predictor *predictor, BranchUnit *unit,
                                              const Site *site, Branch *branch, unsigned slot) {
    uint64_t pc = site->pc;
    *branch = (Branch){.pc = pc,
                       .history = (uint16_t)unit->histories.directions,
                       .slot = (uint16_t)slot,
                       .insn_class = site->decoded.insn_class};
    BranchPrediction prediction;
    if (is_conditional(branch)) {
        prediction = predict_direct(unit, site, predictor->predict(unit->state, branch));
    } else if (branch->insn_class == CLASS_RETURN) {
        prediction = predict_target(pc, return_pop(&unit->returns), 255);
    } else {
        if (is_call(branch))
            return_push(&unit->returns, pc + 4);
        if (is_indirect(branch))
            prediction =
                predict_target(pc, indirect_find(indirect_set(unit, pc, unit->histories), pc), 128);
        else
            prediction = predict_direct(unit, site, (Direction){true, 255});
    }
    branch->next_pc = prediction.next_pc;
    branch->taken = prediction.taken | prediction.redirected;
    return prediction;
}

/* Targets are recorded only when a misprediction is found. */
ALWAYS_INLINE void correct(BranchUnit *unit, Branch *branch, Histories before, uint64_t next_pc) {
    branch->next_pc = next_pc;
    branch->taken = !is_conditional(branch) || next_pc != branch->pc + 4;
    if (is_indirect(branch))
        indirect_record(indirect_set(unit, branch->pc, before), branch->pc, next_pc, &unit->random);
    else if (branch->taken && branch->insn_class != CLASS_RETURN)
        btb_record(&unit->btb, branch->pc, next_pc);
}

ALWAYS_INLINE void follow_branch(const Predictor *predictor, BranchUnit *unit, const Branch *branch,
                                 Histories before) {
    unit->histories.directions = (before.directions << 1 | branch->taken) & HISTORY_MASK;
    unit->histories.path =
        is_indirect(branch) ? path_extend(before.path, branch->next_pc) : before.path;
    if (predictor->follow && is_conditional(branch))
        predictor->follow(unit->state, branch);
}

ALWAYS_INLINE void learn_oldest(const Predictor *predictor, BranchUnit *unit) {
    predictor->learn(unit->state, in_flight(unit, unit->oldest++));
}

ALWAYS_INLINE bool must_learn(const BranchUnit *unit, bool oldest_is_due) {
    unsigned count = unit->next - unit->oldest;
    return (count != 0) & (oldest_is_due | (count == MAX_BRANCHES_IN_FLIGHT));
}

ALWAYS_INLINE BranchPrediction take_branch(const Predictor *predictor, BranchUnit *unit,
                                           const Site *site, uint64_t next_pc, Branch *branch,
                                           unsigned slot) {
    Histories before = unit->histories;
    BranchPrediction prediction = predict_branch(predictor, unit, site, branch, slot);
    prediction.mispredicted = prediction.next_pc != next_pc;
    if (prediction.mispredicted)
        correct(unit, branch, before, next_pc);
    follow_branch(predictor, unit, branch, before);
    return prediction;
}

/* A wrong path starts from the prediction, not from the correction. */
ALWAYS_INLINE BranchPrediction remember(BranchUnit *unit, BranchPrediction prediction) {
    unit->last_next_pc = prediction.next_pc;
    unit->last_taken = prediction.taken | prediction.redirected;
    return prediction;
}

/* Undoes a wrong path. */
void branch_roll_back(BranchUnit *unit);

/* Undoes any wrong path, and learns every branch in flight. */
void branch_settle(BranchUnit *unit);

/* A Predictor's `run`. */
ALWAYS_INLINE BranchPrediction branch_run_with(const Predictor *predictor, BranchUnit *unit,
                                               const Site *site, uint64_t next_pc, uint64_t now) {
    if (RARELY(unit->guess_count))
        branch_roll_back(unit);
    while (must_learn(unit, in_flight(unit, unit->oldest)->due <= now))
        learn_oldest(predictor, unit);
    unit->before_last = unit->histories;
    unsigned slot = unit->next++ % MAX_BRANCHES_IN_FLIGHT;
    return remember(unit,
                    take_branch(predictor, unit, site, next_pc, &unit->in_flight[slot], slot));
}

/* A Predictor's `warm`, if its history moves at fetch. Only a mistake is kept for a wrong path. */
ALWAYS_INLINE const WarmBranch *branch_warm_with(const Predictor *predictor, BranchUnit *unit,
                                                 const WarmBranch *next, const WarmBranch *end) {
    if (RARELY(unit->guess_count || unit->oldest != unit->next))
        branch_settle(unit);
    for (; next < end; next++) {
        read_ahead(next);
        Histories before = unit->histories;
        Branch branch;
        BranchPrediction prediction =
            take_branch(predictor, unit, next->site, next->next_pc, &branch, 0);
        predictor->learn(unit->state, &branch);
        if (RARELY(branch_was_wrong(prediction))) {
            unit->before_last = before;
            *in_flight(unit, unit->next - 1) = branch; /* where branch_roll_back looks */
            unit->last_mistake = remember(unit, prediction);
            break;
        }
    }
    return next;
}

/* And if it moves at commit. */
const WarmBranch *branch_warm_with_lag(BranchUnit *unit, const WarmBranch *branch,
                                       const WarmBranch *end);
