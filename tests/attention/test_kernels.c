/* The plain kernel is held to the training code, and every other kernel to the plain one. */
#include "attention/network.h"
#include "tests/support/kernel_trial.h"
#include "tests/support/support.h"

#include <stdlib.h>

static const Shape USUAL = {.layers = 1, .heads = 2, .hidden = 64};
static const Shape DEEP = {.layers = 2, .heads = 1, .hidden = 32};
static TrialRows rows;
static TrialColumns got, expected;
static Error error;

static Model *random_model(Shape shape, unsigned features) {
    Model *model = model_create(shape, features, &error);
    assert_ok(model, &error);
    trial_parameters(&model->backbone, features, model->parameters);
    for (int m = 0; m < MAIN_METRICS; m++)
        model->info.shrinkage[m] = 0.1F * (float)(m + 1);
    for (int i = 0; i < DESIGN_INPUTS; i++) {
        model->info.design_low[i] = -2;
        model->info.design_high[i] = 2;
    }
    trial_rows(features, &rows);
    return model;
}

static Network *network_for(const Model *model, CpuLevel level) {
    Network *network = network_create_with(model, &model->info.design, level, &error);
    assert_ok(network, &error);
    return network;
}

static void predict_all(Network *network, size_t count, TrialColumns *columns) {
    Predictions predictions = trial_predictions(columns, 0);
    network_predict(network, rows.features, rows.outcomes, 0, count, &predictions);
}

static void assert_agreement(const Model *model, CpuLevel level, size_t count) {
    static const Disagreement allowed[] = {[PRECISION_FP32] = {1e-4, 3e-6},
                                           [PRECISION_BF16] = {0.2, 2e-3},
                                           [PRECISION_INT8] = {0.2, 4e-3},
                                           [PRECISION_INT8_NARROW] = {0.2, 4e-3}};
    Disagreement most = allowed[kernel_for(level, model->info.features)->precision];
    Disagreement apart = trial_compare(&got, &expected, count);
    if (apart.worst > most.worst || apart.mean > most.mean)
        fail_msg("%s is off by %g at worst and %g on average", cpu_level_name(level), apart.worst,
                 apart.mean);
}

static void check_every_kernel(Model *model, size_t count) {
    Network *training = network_create_on_blas(model, &model->info.design, &error);
    assert_ok(training, &error);
    predict_all(training, count, &expected);
    network_free(training);
    for (CpuLevel level = CPU_PLAIN; level < CPU_LEVELS; level++) {
        if (!cpu_has(level))
            continue;
        Network *network = network_for(model, level);
        predict_all(network, count, &got);
        assert_agreement(model, level, count);
        if (level == CPU_PLAIN)
            expected = got;
        network_free(network);
    }
    model_free(model);
}

static void every_shape_agrees(void **state) {
    (void)state;
    for (int layers = 1; layers <= MAX_LAYERS; layers++)
        for (int heads = 1; heads <= MAX_HEADS; heads++)
            for (int hidden = 32; hidden <= MAX_HIDDEN; hidden += 32)
                check_every_kernel(
                    random_model((Shape){.layers = layers, .heads = heads, .hidden = hidden},
                                 FEATURES_ALL),
                    hidden == 32 ? TRIAL_ROWS : 150);
}

static void every_feature_mask_agrees(void **state) {
    (void)state;
    for (unsigned features = 0; features <= FEATURES_ALL; features++)
        check_every_kernel(random_model(USUAL, features), 150);
}

static void scores_past_the_limit_agree(void **state) {
    (void)state;
    Model *model = random_model(USUAL, FEATURES_ALL);
    float *bias = model->parameters + model->backbone.attention[0].bias;
    bias[3] = 50;
    bias[7] = 70;
    for (int lag = 0; lag < LAGS; lag++)
        bias[LAGS + lag] -= 500;
    check_every_kernel(model, 300);
}

static void check_cuts(const Model *model, CpuLevel level) {
    static const size_t cuts[] = {0, 1, 18, 127, 260, 385, 386, 641, 1217, TRIAL_ROWS};
    Network *network = network_for(model, level);
    predict_all(network, TRIAL_ROWS, &expected);
    memset(&got, 0xff, sizeof got);
    /* Backwards, so that a write past a stretch's end would stay. */
    for (size_t i = COUNT_OF(cuts) - 1; i-- > 0;) {
        Predictions predictions = trial_predictions(&got, cuts[i]);
        network_predict(network, rows.features, rows.outcomes, cuts[i], cuts[i + 1] - cuts[i],
                        &predictions);
    }
    assert_agreement(model, level, TRIAL_ROWS);
    network_free(network);
}

static void cuts_change_only_the_rounding(void **state) {
    (void)state;
    for (int deep = 0; deep < 2; deep++) {
        Model *model = random_model(deep ? DEEP : USUAL, FEATURES_ALL);
        for (CpuLevel level = CPU_PLAIN; level < CPU_LEVELS; level++)
            if (cpu_has(level))
                check_cuts(model, level);
        model_free(model);
    }
}

static void a_column_alone_is_the_same_whatever_ran_before(void **state) {
    (void)state;
    Model *model = random_model(DEEP, FEATURES_ALL);
    for (CpuLevel level = CPU_PLAIN; level < CPU_LEVELS; level++) {
        if (!cpu_has(level))
            continue;
        Network *network = network_for(model, level);
        Predictions all = trial_predictions(&expected, 0);
        network_predict(network, rows.features, rows.outcomes, 200, 45, &all);
        predict_all(network, TRIAL_ROWS, &got);
        for (int i = 0; i < PREDICTED_COUNT; i++) {
            Predictions one = {0};
            one.column[i] = got.column[i];
            network_predict(network, rows.features, rows.outcomes, 200, 45, &one);
            assert_memory_equal(got.column[i], expected.column[i], 45 * sizeof(float));
        }
        network_free(network);
    }
    model_free(model);
}

static void a_cache_that_overflows_changes_nothing(void **state) {
    (void)state;
    Model *model = random_model((Shape){.layers = 1, .heads = 1, .hidden = 32}, FEATURES_ALL);
    Network *used = network_for(model, cpu_best());
    for (uint64_t round = 0; round < 2 * CACHE_ENTRIES / TRIAL_ROWS; round++) {
        for (size_t i = 0; i < TRIAL_ROWS; i++)
            if (i % 8)
                rows.features[i].registers = hash_mix(round * TRIAL_ROWS + i) & 0xf0f0f0f;
        Network *fresh = network_for(model, cpu_best());
        predict_all(fresh, TRIAL_ROWS, &expected);
        predict_all(used, TRIAL_ROWS, &got);
        assert_memory_equal(&got, &expected, sizeof got);
        network_free(fresh);
    }
    network_free(used);
    model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_shape_agrees),
        cmocka_unit_test(every_feature_mask_agrees),
        cmocka_unit_test(scores_past_the_limit_agree),
        cmocka_unit_test(cuts_change_only_the_rounding),
        cmocka_unit_test(a_column_alone_is_the_same_whatever_ran_before),
        cmocka_unit_test(a_cache_that_overflows_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
