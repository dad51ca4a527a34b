/* Making, copying and warming a Speculation. */
#include "uarch/branch/speculation_state.h"

#include <stdlib.h>
#include <string.h>

static bool allocate_parts(Speculation *unit, Error *error) {
    const BranchSpec *spec = &unit->spec;
    unit->state = allocate(1, unit->predictor->state_bytes(&unit->setup), error);
    if (!unit->state || !target_buffer_init(&unit->btb, &spec->btb, error))
        return false;
    if (spec->indirect.sets) {
        unit->indirect = indirect_create(&spec->indirect, error);
        if (!unit->indirect)
            return false;
    }
    if (spec->return_stack)
        unit->returns = allocate((size_t)spec->return_stack, sizeof *unit->returns, error);
    return unit->returns || !spec->return_stack;
}

Speculation *speculation_create(const Machine *machine, Error *error) {
    Speculation *unit = allocate(1, sizeof *unit, error);
    if (!unit)
        return NULL;
    unit->spec = machine->branch;
    unit->decoupled = machine->core.decoupled;
    unit->predictor = unit->spec.predictor.plugin->functions;
    unit->setup = (PredictorSetup){.values = unit->spec.predictor.values,
                                   .shift = (unsigned)unit->spec.shift,
                                   .slots = MAX_PREDICTOR_SLOTS,
                                   .gem5_24 = machine->gem5 == 24,
                                   .speculative_history = unit->spec.speculative_history,
                                   .taken_only_history = unit->spec.taken_only_history};
    if (!allocate_parts(unit, error)) {
        speculation_free(unit);
        return NULL;
    }
    if (unit->predictor->start)
        unit->predictor->start(&unit->setup, unit->state);
    for (unsigned slot = MAX_PREDICTOR_SLOTS; slot--;)
        unit->free_slots[unit->free_count++] = (uint16_t)slot;
    return unit;
}

void speculation_free(Speculation *unit) {
    if (!unit)
        return;
    free(unit->state);
    target_buffer_release(&unit->btb);
    free(unit->indirect);
    free(unit->returns);
    free(unit);
}

void speculation_copy(Speculation *to, const Speculation *from) {
    speculation_squash(to, 0);
    speculation_commit(to, 0);
    PredictorSetup no_slots = from->setup;
    no_slots.slots = 0;
    memcpy(to->state, from->state, from->predictor->state_bytes(&no_slots));
    target_buffer_copy(&to->btb, &from->btb);
    if (from->indirect)
        indirect_copy(to->indirect, from->indirect);
    if (from->returns)
        memcpy(to->returns, from->returns, (size_t)from->spec.return_stack * sizeof *to->returns);
    to->return_top = from->return_top;
    to->history = from->history;
}

/* How many of the latest branches are not yet learnt. If a predictor's history moves at commit,
 * learning at once would flatter it and teach it the wrong patterns, so warming keeps about as many
 * in flight as a core does, and as irregularly. */
static uint64_t commit_lag(bool lags, const WarmBranch *branch) {
    enum { LEAST_LAG = 3, JITTER = 4 };
    return lags ? LEAST_LAG + hash_mix(branch->fetches_before) % JITTER : 0;
}

const WarmBranch *speculation_warm_until_wrong(Speculation *unit, const WarmBranch *branch,
                                               const WarmBranch *end, Forecast *mistake) {
    bool lags = unit->predictor->lags && unit->predictor->lags(&unit->setup);
    for (uint64_t sequence = MAX_SPECULATED; branch < end; branch++, sequence++) {
        const Site *site = branch->site;
        uint64_t fall_through = site_fall_through(site);
        FetchedBranch fetched = {.pc = site->pc,
                                 .length = (uint8_t)(fall_through - site->pc),
                                 .kind = branch_kind_of(site)};
        Forecast forecast = {.next = {.pc = fall_through}};
        if (unit->decoupled && !target_buffer_probe(&unit->btb, site->pc))
            speculation_add_unpredicted(unit, sequence, fetched);
        else
            forecast = speculation_predict(unit, sequence, fetched);
        if (forecast.next.pc != branch->next_pc) {
            speculation_correct(unit, sequence, branch->next_pc != fall_through,
                                (CodePoint){.pc = branch->next_pc});
            *mistake = forecast;
            break;
        }
        speculation_commit(unit, sequence - commit_lag(lags, branch));
    }
    speculation_commit(unit, UINT64_MAX);
    return branch;
}
