#include "transfer/shrinkage.h"

#include <stdlib.h>

/* An any-design model answers for everyone, so it must show that it beats the core. */
static const float LEAST_GAIN_OVER_CORE = 0.02F;

static bool choose_for_core(const Examples *examples, const Score *scores, bool cycle_core,
                            Score *own, float shrinkage[MAIN_METRICS], Error *error) {
    for (size_t i = 0; i < examples->window_count; i++)
        own[i] = examples->windows[i].source->cycle_core == cycle_core ? scores[i] : (Score){0};
    float chosen[MAIN_METRICS];
    for (int m = 0; m < MAIN_METRICS; m++)
        shrinkage[m] = chosen[m] = 1;
    if (!validation_choose_shrinkage(examples, own, LEAST_GAIN_OVER_CORE, chosen, error))
        return false;
    /* One or two of the programs left out have most of the misses, so they cannot show it for an
     * MPKI. Those stay the core's. */
    shrinkage[METRIC_CYCLES] = chosen[METRIC_CYCLES];
    return true;
}

static void shrink(const Examples *examples, const Score *scores, const ModelInfo *model,
                   Score *shrunk) {
    for (size_t i = 0; i < examples->window_count; i++) {
        const float *shares = model_shrinkage(model, examples->windows[i].source->cycle_core);
        shrunk[i] = scores[i];
        for (int m = 0; m < MAIN_METRICS; m++)
            shrunk[i].predicted[m] += shares[m] * (scores[i].core[m] - scores[i].predicted[m]);
    }
}

bool shrinkage_settle(const Examples *examples, const Score *scores, float inertia,
                      ModelInfo *model, Validation *validation, Error *error) {
    if (!model->any_design)
        return validation_choose_shrinkage(examples, scores, inertia, model->shrinkage, error) &&
               validation_summarise(examples, scores, model->shrinkage, validation, error);
    const float none[MAIN_METRICS] = {0};
    Score *room = allocate(examples->window_count, sizeof *room, error);
    bool ok = room && choose_for_core(examples, scores, false, room, model->shrinkage, error) &&
              choose_for_core(examples, scores, true, room, model->cycle_shrinkage, error);
    if (ok)
        shrink(examples, scores, model, room);
    ok = ok && validation_summarise(examples, room, none, validation, error);
    free(room);
    return ok;
}
