/* The inside of the timestamp core's branch unit. Each of its predictors compiles its own copy of
 * the steps that every branch takes, in which the predictor's functions and sizes are constants. */
#pragma once
#include "base/prefetch.h"
#include "uarch/branch/branch_prediction.h"
#include "uarch/branch/branch_targets.h"
#include "uarch/branch/predictor.h"
#include "uarch/cycle.h"
#include "uarch/warm_list.h"

enum { MAX_BRANCHES_IN_FLIGHT = 256, MAX_GUESSES = 64 };

struct BranchUnitSteps {
    BranchPrediction (*run)(BranchUnit *unit, const Site *site, uint64_t next_pc, uint64_t now);
    const WarmBranch *(*warm)(BranchUnit *unit, const WarmBranch *branch, const WarmBranch *end);
};

/* What moves at fetch and is put back after a squash. */
typedef struct Histories {
    uint64_t path;
    unsigned directions;
} Histories;

typedef struct Guess {
    const Site *site;
    Branch branch;
    Histories before;
    uint64_t popped; /* by a return */
} Guess;

typedef struct InFlight {
    Branch branch;
    uint64_t due, warm_due; /* by the core's clock, and by the one used in warming */
} InFlight;

struct BranchUnit {
    const Predictor *predictor;
    PredictorSetup setup;
    const BranchUnitSteps *steps;
    size_t bytes;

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

    InFlight in_flight[MAX_BRANCHES_IN_FLIGHT];
    int32_t values[MAX_PLUGIN_PARAMETERS];
    uint64_t state[]; /* the predictor's */
};

/* The default sizes, as gem5 24.0 runs them. Fills `values`. The last slot serves every guess,
 * since none of them is learnt. */
ALWAYS_INLINE PredictorSetup unit_setup(const PluginParameter *parameters, size_t count,
                                        int32_t *values) {
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        values[i] = parameters[i].usual;
    return (PredictorSetup){
        .values = values, .shift = 2, .slots = MAX_BRANCHES_IN_FLIGHT + 1, .gem5_24 = true};
}

ALWAYS_INLINE InFlight *in_flight(BranchUnit *unit, unsigned position) {
    return &unit->in_flight[position % MAX_BRANCHES_IN_FLIGHT];
}

ALWAYS_INLINE IndirectSet *indirect_set(BranchUnit *unit, uint64_t pc, Histories histories) {
    return &unit->indirect[indirect_index(pc, histories.directions, histories.path)];
}

/* Decode knows a direct branch's target, and corrects fetch if it should have gone there. The
 * masks stand for tests that the host would often mispredict. */
ALWAYS_INLINE BranchPrediction predict_direct(BranchUnit *unit, const Site *site,
                                              Direction direction, bool certain) {
    uint64_t pc = site->pc;
    uint64_t on = site_fall_through(site);
    uint64_t known = btb_find(&unit->btb, pc);
    bool taken = direction.taken & (known != 0);
    BranchPrediction prediction = {.next_pc = on + ((known - on) & -(uint64_t)taken),
                                   .taken = taken,
                                   .confidence = direction.confidence};
    uint64_t target = pc + site->decoded.branch_offset;
    if (RARELY((known != target) & (taken | certain) & (prediction.next_pc != target))) {
        btb_record(&unit->btb, pc, target);
        prediction.next_pc = target;
        prediction.redirected = true;
    }
    return prediction;
}

ALWAYS_INLINE BranchPrediction predict_target(const Site *site, uint64_t target,
                                              uint8_t confidence) {
    return (BranchPrediction){.next_pc = target ? target : site_fall_through(site),
                              .taken = target != 0,
                              .confidence = target ? confidence : 0};
}

/* Fills `branch` as predicted and moves the return stack, but not yet the histories. */
ALWAYS_INLINE BranchPrediction predict_branch(const Predictor *predictor,
                                              const PredictorSetup *setup, BranchUnit *unit,
                                              const Site *site, Branch *branch, unsigned slot) {
    uint64_t pc = site->pc;
    *branch = (Branch){.pc = pc, .history = unit->histories.directions, .slot = (uint16_t)slot};
    BranchPrediction prediction;
    if (site->decoded.insn_class == CLASS_BRANCH_CONDITIONAL) {
        branch->kind = BRANCH_DIRECT | BRANCH_CONDITIONAL;
        Direction direction = predictor->predict(setup, unit->state, branch);
        prediction = predict_direct(unit, site, direction, false);
    } else if (site->decoded.insn_class == CLASS_RETURN) {
        branch->kind = BRANCH_RETURN;
        prediction = predict_target(site, return_pop(&unit->returns), 255);
    } else {
        branch->kind = branch_kind_of(site) & (BRANCH_DIRECT | BRANCH_CALL);
        if (branch->kind & BRANCH_CALL)
            return_push(&unit->returns, site_fall_through(site));
        if (is_indirect(branch))
            prediction = predict_target(
                site, indirect_find(indirect_set(unit, pc, unit->histories), pc), 128);
        else
            prediction = predict_direct(unit, site, (Direction){true, 255}, true);
    }
    branch->next_pc = prediction.next_pc;
    branch->taken = prediction.taken | prediction.redirected;
    return prediction;
}

/* Targets are recorded only when a misprediction is found. */
ALWAYS_INLINE void correct(BranchUnit *unit, const Site *site, Branch *branch, Histories before,
                           uint64_t next_pc) {
    branch->next_pc = next_pc;
    branch->taken = !is_conditional(branch) || next_pc != site_fall_through(site);
    if (is_indirect(branch))
        indirect_record(indirect_set(unit, branch->pc, before), branch->pc, next_pc, &unit->random);
    else if (branch->taken && branch->kind != BRANCH_RETURN)
        btb_record(&unit->btb, branch->pc, next_pc);
}

ALWAYS_INLINE void follow_branch(const Predictor *predictor, const PredictorSetup *setup,
                                 BranchUnit *unit, const Branch *branch, Histories before) {
    unit->histories.directions = before.directions << 1 | branch->taken;
    unit->histories.path =
        is_indirect(branch) ? path_extend(before.path, branch->next_pc) : before.path;
    if (predictor->follow && !predictor->lags)
        predictor->follow(setup, unit->state, branch);
}

ALWAYS_INLINE void learn_oldest(const Predictor *predictor, const PredictorSetup *setup,
                                BranchUnit *unit) {
    predictor->learn(setup, unit->state, &in_flight(unit, unit->oldest++)->branch);
}

ALWAYS_INLINE bool must_learn(const BranchUnit *unit, bool oldest_is_due) {
    unsigned count = unit->next - unit->oldest;
    return (count != 0) & (oldest_is_due | (count == MAX_BRANCHES_IN_FLIGHT));
}

ALWAYS_INLINE BranchPrediction take_branch(const Predictor *predictor, const PredictorSetup *setup,
                                           BranchUnit *unit, const Site *site, uint64_t next_pc,
                                           Branch *branch, unsigned slot) {
    Histories before = unit->histories;
    BranchPrediction prediction = predict_branch(predictor, setup, unit, site, branch, slot);
    prediction.mispredicted = prediction.next_pc != next_pc;
    if (prediction.mispredicted)
        correct(unit, site, branch, before, next_pc);
    follow_branch(predictor, setup, unit, branch, before);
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

ALWAYS_INLINE BranchPrediction branch_run_with(const Predictor *predictor,
                                               const PredictorSetup *setup, BranchUnit *unit,
                                               const Site *site, uint64_t next_pc, uint64_t now) {
    if (RARELY(unit->guess_count))
        branch_roll_back(unit);
    while (must_learn(unit, in_flight(unit, unit->oldest)->due <= now))
        learn_oldest(predictor, setup, unit);
    unit->before_last = unit->histories;
    unsigned slot = unit->next++ % MAX_BRANCHES_IN_FLIGHT;
    return remember(unit, take_branch(predictor, setup, unit, site, next_pc,
                                      &unit->in_flight[slot].branch, slot));
}

/* For a predictor whose history moves at fetch. Only a mistake is kept for a wrong path. */
ALWAYS_INLINE const WarmBranch *branch_warm_with(const Predictor *predictor,
                                                 const PredictorSetup *setup, BranchUnit *unit,
                                                 const WarmBranch *next, const WarmBranch *end) {
    if (RARELY(unit->guess_count || unit->oldest != unit->next))
        branch_settle(unit);
    for (; next < end; next++) {
        read_ahead(next);
        Histories before = unit->histories;
        Branch branch;
        BranchPrediction prediction =
            take_branch(predictor, setup, unit, next->site, next->next_pc, &branch, 0);
        predictor->learn(setup, unit->state, &branch);
        if (RARELY(branch_was_wrong(prediction))) {
            unit->before_last = before;
            in_flight(unit, unit->next - 1)->branch = branch; /* where branch_roll_back looks */
            unit->last_mistake = remember(unit, prediction);
            break;
        }
    }
    return next;
}

/* Defines the BranchUnitSteps `name`, for a Predictor that the file goes on to define. */
#define BRANCH_UNIT_STEPS(name, predictor, parameters)                                             \
    static const Predictor predictor;                                                              \
    static BranchPrediction name##_run(BranchUnit *unit, const Site *site, uint64_t next_pc,       \
                                       uint64_t now) {                                             \
        int32_t values[COUNT_OF(parameters)];                                                      \
        const PredictorSetup setup = unit_setup(parameters, COUNT_OF(parameters), values);         \
        return branch_run_with(&(predictor), &setup, unit, site, next_pc, now);                    \
    }                                                                                              \
    static const WarmBranch *name##_warm(BranchUnit *unit, const WarmBranch *branch,               \
                                         const WarmBranch *end) {                                  \
        int32_t values[COUNT_OF(parameters)];                                                      \
        const PredictorSetup setup = unit_setup(parameters, COUNT_OF(parameters), values);         \
        return branch_warm_with(&(predictor), &setup, unit, branch, end);                          \
    }                                                                                              \
    static const BranchUnitSteps name = {name##_run, name##_warm};
