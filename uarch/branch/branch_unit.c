#include "uarch/branch/branch_unit.h"

#include "uarch/branch/branch_steps.h"

#include <stdlib.h>
#include <string.h>

static BranchPrediction run_any(BranchUnit *unit, const Site *site, uint64_t next_pc,
                                uint64_t now) {
    return branch_run_with(unit->predictor, &unit->setup, unit, site, next_pc, now);
}

/* For a predictor whose history moves at commit, learning at once would flatter it and teach it the
 * wrong patterns. A clock that counts fetch slots, at four bytes each, keeps about as many branches
 * in flight as a core does, and as irregularly. */
static bool warm_one_with_lag(BranchUnit *unit, const Site *site, uint64_t next_pc) {
    enum { LAG = 28, JITTER = 8, TAKEN_SLOTS = 2, REFILL_SLOTS = 36 };
    if (unit->guess_count)
        branch_roll_back(unit);
    unit->before_last = unit->histories;
    unit->warm_clock += (uint8_t)((site->pc - unit->warm_pc) / 4) + 1;
    unit->warm_pc = next_pc;
    while (must_learn(unit, in_flight(unit, unit->oldest)->warm_due <= unit->warm_clock))
        learn_oldest(unit->predictor, &unit->setup, unit);
    unsigned slot = unit->next++ % MAX_BRANCHES_IN_FLIGHT;
    InFlight *entry = &unit->in_flight[slot];
    BranchPrediction prediction =
        take_branch(unit->predictor, &unit->setup, unit, site, next_pc, &entry->branch, slot);
    entry->due = 0;
    entry->warm_due = unit->warm_clock + LAG + hash_mix(unit->warm_clock) % JITTER;
    unit->warm_clock += prediction.taken * TAKEN_SLOTS + prediction.mispredicted * REFILL_SLOTS;
    unit->last_mistake = remember(unit, prediction);
    return branch_was_wrong(prediction);
}

static const WarmBranch *warm_with_lag(BranchUnit *unit, const WarmBranch *branch,
                                       const WarmBranch *end) {
    while (branch < end && !warm_one_with_lag(unit, branch->site, branch->next_pc))
        branch++;
    return branch;
}

BranchUnit *branch_unit_create(PredictorKind kind, Error *error) {
    static const BranchUnitSteps lagging = {run_any, warm_with_lag};
    const Plugin *plugin = plugin_at(PLUGIN_PREDICTOR, kind);
    int32_t values[MAX_PLUGIN_PARAMETERS];
    PredictorSetup sizing = unit_setup(plugin->parameters, plugin->parameter_count, values);
    const Predictor *functions = plugin->functions;
    size_t bytes = sizeof(BranchUnit) + functions->state_bytes(&sizing);
    BranchUnit *unit = allocate(1, bytes, error);
    if (!unit)
        return NULL;
    unit->bytes = bytes;
    unit->predictor = functions;
    unit->setup = unit_setup(plugin->parameters, plugin->parameter_count, unit->values);
    unit->steps = functions->lags ? &lagging : functions->steps;
    if (functions->start)
        functions->start(&unit->setup, unit->state);
    return unit;
}

void branch_unit_free(BranchUnit *unit) {
    free(unit);
}

void branch_unit_copy(BranchUnit *to, const BranchUnit *from) {
    memcpy(to, from, from->bytes);
    to->setup.values = to->values;
}

BranchPrediction branch_predict(BranchUnit *unit, const Site *site, uint64_t next_pc,
                                uint64_t now) {
    return unit->steps->run(unit, site, next_pc, now);
}

void branch_commit_at(BranchUnit *unit, uint64_t due) {
    InFlight *last = in_flight(unit, unit->next - 1);
    last->due = due;
    last->warm_due = 0;
}

const WarmBranch *branch_warm_until_wrong(BranchUnit *unit, const WarmBranch *branch,
                                          const WarmBranch *end) {
    return unit->steps->warm(unit, branch, end);
}

BranchPrediction branch_last_mistake(const BranchUnit *unit) {
    return unit->last_mistake;
}

BranchPrediction branch_guess(BranchUnit *unit, const Site *site) {
    if (unit->guess_count == MAX_GUESSES)
        return (BranchPrediction){.next_pc = site_fall_through(site)};
    if (unit->guess_count == 0) {
        Branch as_predicted = in_flight(unit, unit->next - 1)->branch;
        as_predicted.next_pc = unit->last_next_pc;
        as_predicted.taken = unit->last_taken;
        follow_branch(unit->predictor, &unit->setup, unit, &as_predicted, unit->before_last);
    }
    Guess *guess = &unit->guesses[unit->guess_count++];
    guess->site = site;
    guess->before = unit->histories;
    guess->popped = unit->returns.addresses[unit->returns.top];
    BranchPrediction prediction = predict_branch(unit->predictor, &unit->setup, unit, site,
                                                 &guess->branch, MAX_BRANCHES_IN_FLIGHT);
    follow_branch(unit->predictor, &unit->setup, unit, &guess->branch, guess->before);
    return prediction;
}

void branch_resolve_guess(BranchUnit *unit, uint64_t next_pc) {
    if (unit->guess_count == 0 || unit->guess_count == MAX_GUESSES)
        return;
    Guess *guess = &unit->guesses[unit->guess_count - 1];
    if (guess->branch.next_pc == next_pc)
        return;
    correct(unit, guess->site, &guess->branch, guess->before, next_pc);
    follow_branch(unit->predictor, &unit->setup, unit, &guess->branch, guess->before);
}
