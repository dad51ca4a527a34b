/* Making, freeing and copying a Speculation. */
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

static Speculation *create(const BranchSpec *spec, bool decoupled, bool gem5_24, Error *error) {
    Speculation *unit = allocate(1, sizeof *unit, error);
    if (!unit)
        return NULL;
    unit->spec = *spec;
    unit->decoupled = decoupled;
    unit->predictor = unit->spec.predictor.plugin->functions;
    unit->setup = (PredictorSetup){.values = unit->spec.predictor.values,
                                   .shift = (unsigned)unit->spec.shift,
                                   .slots = MAX_PREDICTOR_SLOTS,
                                   .gem5_24 = gem5_24,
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

Speculation *speculation_create(const Machine *machine, Error *error) {
    return create(&machine->branch, machine->core.decoupled, machine->gem5 == 24, error);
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

Speculation *speculation_clone(const Speculation *from, Error *error) {
    Speculation *to = create(&from->spec, from->decoupled, from->setup.gem5_24, error);
    if (!to)
        return NULL;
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
    memcpy(to->streaks, from->streaks, sizeof to->streaks);
    return to;
}
