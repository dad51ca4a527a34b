/* TAGE alone, with a loop predictor, or with a statistical corrector too. These are a Predictor's
 * functions for all of them; a plugin supplies the TageSpec. */
#pragma once
#include "uarch/branch/tage/settings.h"

const char *tage_family_objection(TageSpec spec);
uint64_t tage_family_storage_bits(TageSpec spec);
size_t tage_family_bytes(TageSpec spec, const PredictorSetup *setup);
void tage_family_start(TageSpec spec, const PredictorSetup *setup, void *state);

Direction tage_family_predict(const PredictorSetup *setup, void *state, Branch *branch);
void tage_family_learn(const PredictorSetup *setup, void *state, const Branch *branch);
void tage_family_follow(const PredictorSetup *setup, void *state, const Branch *branch);
void tage_family_forget(const PredictorSetup *setup, void *state, const Branch *branch);
void tage_family_pass_over(const PredictorSetup *setup, void *state, const Branch *branch);
void tage_family_follow_routine(const PredictorSetup *setup, void *state, const Branch *branches,
                                size_t count);
bool tage_family_lags(TageSpec spec, const PredictorSetup *setup);

/* Defines `objection`, `storage_bits` and the Predictor `functions`, from `TageSpec spec_of(const
 * int32_t *)`. */
#define TAGE_FAMILY_FUNCTIONS(spec_of)                                                             \
    static const char *objection(const int32_t *values) {                                          \
        return tage_family_objection(spec_of(values));                                             \
    }                                                                                              \
    static uint64_t storage_bits(const int32_t *values, int ways) {                                \
        (void)ways;                                                                                \
        return tage_family_storage_bits(spec_of(values));                                          \
    }                                                                                              \
    static size_t state_bytes(const PredictorSetup *setup) {                                       \
        return tage_family_bytes(spec_of(setup->values), setup);                                   \
    }                                                                                              \
    static void start(const PredictorSetup *setup, void *state) {                                  \
        tage_family_start(spec_of(setup->values), setup, state);                                   \
    }                                                                                              \
    static bool lags(const PredictorSetup *setup) {                                                \
        return tage_family_lags(spec_of(setup->values), setup);                                    \
    }                                                                                              \
    static const Predictor functions = {.state_bytes = state_bytes,                                \
                                        .start = start,                                            \
                                        .predict = tage_family_predict,                            \
                                        .learn = tage_family_learn,                                \
                                        .follow = tage_family_follow,                              \
                                        .forget = tage_family_forget,                              \
                                        .pass_over = tage_family_pass_over,                        \
                                        .follow_routine = tage_family_follow_routine,              \
                                        .lags = lags};
