#include "uarch/branch_unit.h"

#include "uarch/branch_targets.h"
#include "uarch/predictor.h"

#include <stdlib.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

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
    Histories before_last;
    unsigned guess_count;
    Guess guesses[MAX_GUESSES];

    Branch in_flight[MAX_BRANCHES_IN_FLIGHT];
};

BranchUnit *branch_unit_create(PredictorKind kind, Error *error) {
    static const Predictor *const predictors[PREDICTOR_KINDS] = {
        &predictor_local, &predictor_bimode, &predictor_tournament, &predictor_tage_sc_l};
    const Predictor *predictor = predictors[kind];
    BranchUnit *unit = allocate(1, sizeof *unit + predictor->state_bytes, error);
    if (!unit)
        return NULL;
    unit->predictor = predictor;
    unit->state = unit + 1;
    if (predictor->start)
        predictor->start(unit->state);
    return unit;
}

void branch_unit_free(BranchUnit *unit) {
    free(unit);
}

void branch_unit_copy(BranchUnit *to, const BranchUnit *from) {
    memcpy(to, from, sizeof *to + from->predictor->state_bytes);
    to->state = to + 1;
}

INLINE Branch *in_flight(BranchUnit *unit, unsigned position) {
    return &unit->in_flight[position % MAX_BRANCHES_IN_FLIGHT];
}

INLINE bool is_indirect(const Branch *branch) {
    return branch->insn_class == CLASS_JUMP_INDIRECT || branch->insn_class == CLASS_CALL_INDIRECT;
}

INLINE bool is_call(const Branch *branch) {
    return branch->insn_class == CLASS_CALL || branch->insn_class == CLASS_CALL_INDIRECT;
}

INLINE IndirectSet *indirect_set(BranchUnit *unit, uint64_t pc, Histories histories) {
    return &unit->indirect[indirect_index(pc, histories.directions, histories.path)];
}

/* Decode knows a direct branch's target, and corrects fetch if it should have gone there. */
INLINE BranchPrediction predict_direct(BranchUnit *unit, const Site *site, Direction direction) {
    uint64_t pc = site->pc;
    uint64_t known = btb_find(&unit->btb, pc);
    bool taken = direction.taken & (known != 0);
    BranchPrediction prediction = {
        .next_pc = taken ? known : pc + 4, .taken = taken, .confidence = direction.confidence};
    uint64_t target = pc + site->decoded.branch_offset;
    bool certain = site->decoded.insn_class != CLASS_BRANCH_CONDITIONAL;
    if (known != target && (taken | certain) && prediction.next_pc != target) {
        btb_record(&unit->btb, pc, target);
        prediction.next_pc = target;
        prediction.redirected = true;
    }
    return prediction;
}

INLINE BranchPrediction predict_target(uint64_t pc, uint64_t target, uint8_t confidence) {
    return (BranchPrediction){.next_pc = target ? target : pc + 4,
                              .taken = target != 0,
                              .confidence = target ? confidence : 0};
}

/* Fills `branch` as predicted and moves the return stack, but not yet the histories. */
INLINE BranchPrediction predict(BranchUnit *unit, const Site *site, Branch *branch, unsigned slot) {
    uint64_t pc = site->pc;
    *branch = (Branch){.pc = pc,
                       .history = (uint16_t)unit->histories.directions,
                       .slot = (uint16_t)slot,
                       .insn_class = site->decoded.insn_class};
    BranchPrediction prediction;
    if (is_conditional(branch)) {
        prediction = predict_direct(unit, site, unit->predictor->predict(unit->state, branch));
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
static void correct(BranchUnit *unit, Branch *branch, Histories before, uint64_t next_pc) {
    branch->next_pc = next_pc;
    branch->taken = !is_conditional(branch) || next_pc != branch->pc + 4;
    if (is_indirect(branch))
        indirect_record(indirect_set(unit, branch->pc, before), branch->pc, next_pc, &unit->random);
    else if (branch->taken && branch->insn_class != CLASS_RETURN)
        btb_record(&unit->btb, branch->pc, next_pc);
}

INLINE void follow(BranchUnit *unit, const Branch *branch, Histories before) {
    unit->histories.directions = (before.directions << 1 | branch->taken) & HISTORY_MASK;
    unit->histories.path =
        is_indirect(branch) ? path_extend(before.path, branch->next_pc) : before.path;
    if (unit->predictor->follow && is_conditional(branch))
        unit->predictor->follow(unit->state, branch);
}

static void roll_back(BranchUnit *unit) {
    while (unit->guess_count) {
        const Guess *guess = &unit->guesses[--unit->guess_count];
        if (is_call(&guess->branch))
            return_pop(&unit->returns);
        else if (guess->branch.insn_class == CLASS_RETURN)
            return_push(&unit->returns, guess->popped);
        else if (unit->predictor->forget && is_conditional(&guess->branch))
            unit->predictor->forget(unit->state, &guess->branch);
    }
    follow(unit, in_flight(unit, unit->next - 1), unit->before_last);
}

INLINE void learn_oldest(BranchUnit *unit) {
    unit->predictor->learn(unit->state, in_flight(unit, unit->oldest++));
}

INLINE bool must_learn(const BranchUnit *unit, bool oldest_is_due) {
    unsigned count = unit->next - unit->oldest;
    return (count != 0) & (oldest_is_due | (count == MAX_BRANCHES_IN_FLIGHT));
}

INLINE BranchPrediction take_branch(BranchUnit *unit, const Site *site, uint64_t next_pc,
                                    Branch *branch, unsigned slot) {
    Histories before = unit->histories;
    BranchPrediction prediction = predict(unit, site, branch, slot);
    prediction.mispredicted = prediction.next_pc != next_pc;
    if (prediction.mispredicted)
        correct(unit, branch, before, next_pc);
    follow(unit, branch, before);
    return prediction;
}

/* A wrong path starts from the prediction, not from the correction. */
INLINE BranchPrediction remember(BranchUnit *unit, BranchPrediction prediction) {
    unit->last_next_pc = prediction.next_pc;
    unit->last_taken = prediction.taken | prediction.redirected;
    return prediction;
}

BranchPrediction branch_predict(BranchUnit *unit, const Site *site, uint64_t next_pc,
                                uint64_t now) {
    if (unit->guess_count)
        roll_back(unit);
    while (must_learn(unit, in_flight(unit, unit->oldest)->due <= now))
        learn_oldest(unit);
    unit->before_last = unit->histories;
    unsigned slot = unit->next++ % MAX_BRANCHES_IN_FLIGHT;
    BranchPrediction prediction = take_branch(unit, site, next_pc, &unit->in_flight[slot], slot);
    return remember(unit, prediction);
}

void branch_commit_at(BranchUnit *unit, uint64_t due) {
    in_flight(unit, unit->next - 1)->due = due;
}

/* For a predictor whose history moves at commit, learning at once would flatter it and teach it the
 * wrong patterns. A clock that counts fetch slots keeps about as many branches in flight as a core
 * does, and as irregularly. */
static BranchPrediction warm_with_lag(BranchUnit *unit, const Site *site, uint64_t next_pc) {
    enum { LAG = 28, JITTER = 8, TAKEN_SLOTS = 2, REFILL_SLOTS = 36 };
    unit->warm_clock += (uint8_t)((site->pc - unit->warm_pc) / 4) + 1;
    unit->warm_pc = next_pc;
    while (must_learn(unit, in_flight(unit, unit->oldest)->warm_due <= unit->warm_clock))
        learn_oldest(unit);
    unsigned slot = unit->next++ % MAX_BRANCHES_IN_FLIGHT;
    Branch *branch = &unit->in_flight[slot];
    BranchPrediction prediction = take_branch(unit, site, next_pc, branch, slot);
    branch->warm_due = unit->warm_clock + LAG + hash_mix(unit->warm_clock) % JITTER;
    unit->warm_clock += prediction.taken * TAKEN_SLOTS + prediction.mispredicted * REFILL_SLOTS;
    return prediction;
}

BranchPrediction branch_warm_and_tell(BranchUnit *unit, const Site *site, uint64_t next_pc) {
    if (unit->guess_count)
        roll_back(unit);
    unit->before_last = unit->histories;
    BranchPrediction prediction;
    if (unit->predictor->history_at_commit) {
        prediction = warm_with_lag(unit, site, next_pc);
    } else {
        while (must_learn(unit, true))
            learn_oldest(unit);
        Branch *branch = in_flight(unit, unit->next - 1); /* where roll_back looks */
        prediction = take_branch(unit, site, next_pc, branch, 0);
        unit->predictor->learn(unit->state, branch);
    }
    return remember(unit, prediction);
}

bool branch_warm(BranchUnit *unit, const Site *site, uint64_t next_pc) {
    return branch_was_wrong(branch_warm_and_tell(unit, site, next_pc));
}

BranchPrediction branch_guess(BranchUnit *unit, const Site *site) {
    if (unit->guess_count == MAX_GUESSES)
        return (BranchPrediction){.next_pc = site->pc + 4};
    if (unit->guess_count == 0) {
        Branch as_predicted = *in_flight(unit, unit->next - 1);
        as_predicted.next_pc = unit->last_next_pc;
        as_predicted.taken = unit->last_taken;
        follow(unit, &as_predicted, unit->before_last);
    }
    Guess *guess = &unit->guesses[unit->guess_count++];
    guess->before = unit->histories;
    guess->popped = unit->returns.addresses[unit->returns.top];
    BranchPrediction prediction = predict(unit, site, &guess->branch, MAX_BRANCHES_IN_FLIGHT);
    follow(unit, &guess->branch, guess->before);
    return prediction;
}

void branch_resolve_guess(BranchUnit *unit, uint64_t next_pc) {
    if (unit->guess_count == 0 || unit->guess_count == MAX_GUESSES)
        return;
    Guess *guess = &unit->guesses[unit->guess_count - 1];
    if (guess->branch.next_pc == next_pc)
        return;
    correct(unit, &guess->branch, guess->before, next_pc);
    follow(unit, &guess->branch, guess->before);
}

uint64_t branch_peek_target(const BranchUnit *unit, uint64_t pc) {
    return btb_find(&unit->btb, pc);
}

uint64_t branch_peek_return(const BranchUnit *unit, unsigned depth) {
    return unit->returns.addresses[(unit->returns.top - depth) % RETURN_ENTRIES];
}
