#include "uarch/branch/tage/family.h"

#include "uarch/branch/tage/corrector.h"
#include "uarch/branch/tage/loops.h"

#include <stdlib.h>
#include <string.h>

/* What is kept of a branch in flight. */
typedef struct Note {
    TageLookup tage;
    LoopLookup loop;
    CorrectorLookup corrector;
    bool taken;
    TageHistory before; /* left out if the histories move at commit */
} Note;

typedef struct Family {
    Tage tage;
    Loops loops;
    Corrector corrector;
    Random random;
    bool has_loops, has_corrector, lags;
    size_t notes_at, note_bytes;
} Family;

const char *tage_family_objection(TageSpec spec) {
    const CorrectorSettings *corrector = spec.corrector;
    if (spec.tage->min_history > spec.tage->max_history)
        return "min_history must be at most max_history";
    if (spec.tage->hysteresis_share_log > spec.tage->bimodal_log)
        return "hysteresis_share_log must be at most bimodal_log";
    if (spec.loops && spec.loops->ways_log > spec.loops->entries_log)
        return "loop_ways_log must be at most loop_entries_log";
    if (corrector && (!is_power_of_two(corrector->local_histories) ||
                      (spec.kind == TAGE_64KB && !(is_power_of_two(corrector->second_histories) &&
                                                   is_power_of_two(corrector->third_histories)))))
        return "the numbers of local histories must be powers of two";
    return NULL;
}

static uint64_t tagged_bits(TageSpec spec) {
    int64_t untagged = spec.tage->counter_bits + spec.tage->useful_bits;
    const BankSettings *banks = spec.banks;
    if (banks)
        return (uint64_t)(banks->short_banks * (untagged + banks->short_tag_bits) +
                          banks->long_banks * (untagged + banks->long_tag_bits))
               << banks->rows_log;
    uint64_t bits = 0;
    for (int i = 0; i < spec.tables->count; i++)
        bits += (uint64_t)(untagged + spec.tables->tables[i].tag_bits)
                << spec.tables->tables[i].rows_log;
    return bits;
}

/* The tables, without the histories. */
uint64_t tage_family_storage_bits(TageSpec spec) {
    uint64_t bimodal = (uint64_t)1 << spec.tage->bimodal_log;
    uint64_t bits = tagged_bits(spec) + bimodal + (bimodal >> spec.tage->hysteresis_share_log);
    const LoopSettings *loops = spec.loops;
    if (loops)
        bits += (uint64_t)(2 * loops->trip_bits + loops->confidence_bits + loops->tag_bits +
                           loops->age_bits + loops->either_direction)
                << loops->entries_log;
    if (spec.corrector)
        bits += corrector_counter_count(&spec) * (uint64_t)spec.corrector->counter_bits;
    return bits;
}

/* In gem5 24.0, TAGE-SC-L's histories always move at commit, so a prediction does not see the
 * branches still in flight. That costs it much accuracy, and is copied here. */
bool tage_family_lags(TageSpec spec, const PredictorSetup *setup) {
    return !setup->speculative_history || (setup->gem5_24 && spec.corrector);
}

/* `family` is zeros. Returns the bytes of it and its tables. */
static size_t lay_out(Family *family, const TageSpec *spec, const PredictorSetup *setup) {
    Room room = {family, sizeof *family};
    family->has_loops = spec->loops != NULL;
    family->has_corrector = spec->corrector != NULL;
    family->lags = tage_family_lags(*spec, setup);
    tage_lay_out(&family->tage, spec, setup, family->lags ? 0 : MAX_PREDICTOR_SLOTS, &room);
    if (spec->loops)
        loops_lay_out(&family->loops, spec, setup->shift, &room);
    if (spec->corrector)
        corrector_lay_out(&family->corrector, spec, family->tage.shift, &room);
    family->note_bytes = family->lags ? offsetof(Note, before) : sizeof(Note);
    /* The last note is whole, so that every one lies within the block as a Note. */
    family->notes_at = room_take(&room, family, setup->slots * family->note_bytes + sizeof(Note));
    return room.used;
}

size_t tage_family_bytes(TageSpec spec, const PredictorSetup *setup) {
    Family family = {0};
    return lay_out(&family, &spec, setup);
}

void tage_family_start(TageSpec spec, const PredictorSetup *setup, void *state) {
    Family *family = state;
    lay_out(family, &spec, setup);
    tage_start(&family->tage);
    if (spec.corrector)
        corrector_start(&family->corrector);
}

static inline Note *note_of(const Family *family, const Branch *branch) {
    return table_at(family, family->notes_at + branch->slot * family->note_bytes);
}

Direction tage_family_predict(const PredictorSetup *setup, void *state, Branch *branch) {
    (void)setup;
    const Family *family = state;
    Note *note = note_of(family, branch);
    /* Noted first, so that the stores are done by the time that a kernel loads them as one. */
    if (family->has_corrector)
        corrector_note_histories(&family->corrector, branch->pc, &note->corrector);
    tage_predict(&family->tage, branch->pc, &note->tage);
    note->taken = note->tage.taken;
    if (family->has_loops) {
        note->loop = loops_predict(&family->loops, branch->pc);
        if (note->loop.valid && family->loops.trust >= 0)
            note->taken = note->loop.taken;
    }
    if (!family->has_corrector)
        return (Direction){note->taken, (uint8_t)(255 * note->tage.strength / STRENGTH_FULL)};
    note->corrector.proposed = note->taken;
    corrector_predict(&family->corrector, branch->pc, &note->tage, &note->corrector);
    note->taken = note->corrector.taken;
    int margin = abs(note->corrector.sum) + 16 * (note->tage.strength - 1);
    bool overruled = note->taken != note->corrector.proposed;
    return (Direction){note->taken, (uint8_t)(MIN(margin, 255) >> overruled)};
}

/* gem5 trains on such a branch with a blank record, which names the first bimodal counter and the
 * first loop. */
void tage_family_pass_over(const PredictorSetup *setup, void *state, const Branch *branch) {
    (void)setup;
    memset(note_of(state, branch), 0, offsetof(Note, before));
}

static void restore(Family *family, const Branch *branch, const Note *note) {
    family->tage.history = note->before;
    if (family->has_corrector && is_conditional(branch))
        corrector_restore_histories(&family->corrector, &note->corrector);
}

static inline void extend_histories(Family *family, const Branch *branch, const Note *note,
                                    bool copies_path) {
    tage_extend_history(&family->tage, branch);
    if (!family->has_corrector)
        return;
    if (copies_path)
        corrector_copy_path(&family->corrector, family->tage.history.path);
    if (is_conditional(branch))
        corrector_extend_histories(&family->corrector, branch, &note->corrector);
}

void tage_family_follow(const PredictorSetup *setup, void *state, const Branch *branch) {
    (void)setup;
    Family *family = state;
    Note *note = note_of(family, branch);
    if (branch->unpredicted && !branch->followed && is_conditional(branch)) {
        tage_find_keys(&family->tage, branch->pc, &note->tage.keys);
        if (family->has_corrector)
            corrector_note_histories(&family->corrector, branch->pc, &note->corrector);
    }
    if (family->lags)
        return;
    if (branch->followed)
        restore(family, branch, note);
    else
        note->before = family->tage.history;
    extend_histories(family, branch, note, true);
}

void tage_family_follow_routine(const PredictorSetup *setup, void *state, const Branch *branches,
                                size_t count) {
    (void)setup;
    Family *family = state;
    tage_extend_history_over(&family->tage, branches, count);
    if (!family->has_corrector)
        return;
    corrector_copy_path(&family->corrector, family->tage.history.path);
    corrector_extend_histories_over(&family->corrector, branches, count);
}

/* gem5 24.0 repairs the history only when it corrects a branch. */
void tage_family_forget(const PredictorSetup *setup, void *state, const Branch *branch) {
    Family *family = state;
    if (!family->lags && !setup->gem5_24)
        restore(family, branch, note_of(family, branch));
}

/* gem5 24.0 trains with the sum at fetch and the histories at commit. 25.1 keeps the histories of
 * fetch, and if they are speculative it sums again. */
static void train_corrector(const PredictorSetup *setup, Family *family, const Branch *branch,
                            Note *note) {
    Corrector *corrector = &family->corrector;
    CorrectorLookup *lookup = &note->corrector;
    if (branch->unpredicted)
        corrector_predict(corrector, branch->pc, &note->tage, lookup);
    else if (!family->lags && lookup->trainings != corrector->trainings)
        corrector_sum_again(corrector, branch->pc, lookup);
    if (setup->gem5_24 && corrector_will_train(lookup, branch->taken))
        corrector_note_histories(corrector, branch->pc, lookup);
    corrector_learn(corrector, branch, &note->tage, lookup);
}

void tage_family_learn(const PredictorSetup *setup, void *state, const Branch *branch) {
    Family *family = state;
    Note *note = note_of(family, branch);
    if (is_conditional(branch)) {
        if (family->has_corrector)
            train_corrector(setup, family, branch, note);
        if (family->has_loops)
            loops_learn(&family->loops, branch, note->loop, note->tage.taken, note->taken,
                        &family->random);
        tage_learn(&family->tage, &note->tage, branch->taken, note->taken, &family->random);
    }
    if (!family->lags)
        return;
    if (family->has_corrector && branch->unpredicted) /* its local histories have not been found */
        corrector_note_histories(&family->corrector, branch->pc, &note->corrector);
    /* At commit, gem5 25.1 hands the corrector a path that only speculation moves. */
    extend_histories(family, branch, note, setup->gem5_24);
}
