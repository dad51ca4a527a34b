/* A stored model keeps its answers, whatever has since changed in the features, the core or the
 * network. The files and these totals are never updated. */
#include "attention/network.h"
#include "simulate/engine.h"
#include "tests/support/golden.h"
#include "tests/support/support.h"

enum { ROWS = 8000 };

static void version_1_gives_the_totals_that_it_always_gave(void **state) {
    (void)state;
    static const double expected[MAIN_METRICS] = {16162, 364.5430023032, 1436.127435992,
                                                  644.8273841128, 2.9955518472};
    static Features features[ROWS];
    static Outcome outcomes[ROWS];
    static float columns[MAIN_METRICS][ROWS];
    Error error;
    Model *model = model_load(SOURCE_FILE("tests/data/model-1.h5"), &error);
    assert_ok(model, &error);
    golden_inputs(model, ROWS, features, outcomes);
    Design named = model_named_design(model);
    Network *network = network_create_with(model, &named, CPU_PLAIN, &error);
    assert_ok(network, &error);
    Predictions predictions = {0};
    for (Metric m = 0; m < MAIN_METRICS; m++)
        predictions.column[metric_column(m)] = columns[m];
    network_predict(network, features, outcomes, 0, ROWS, &predictions);
    for (Metric m = 0; m < MAIN_METRICS; m++) {
        double total = 0;
        for (size_t row = 0; row < ROWS; row++)
            total += columns[m][row];
        assert_near(total, expected[m], 2e-4 * expected[m]);
    }
    network_free(network);
    model_free(model);
}

/* It has every part that format 2 added, and every group but the design context. */
static void version_2_gives_the_totals_that_it_always_gave(void **state) {
    (void)state;
    static const double expected[MAIN_METRICS] = {12910, 85.9758391496, 259.6014415248,
                                                  147.9867144752, 1.0915322825};
    Error error;
    Model *model = model_load(SOURCE_FILE("tests/data/model-2.h5"), &error);
    assert_ok(model, &error);
    Shape shape = model->backbone.shape;
    assert_true(shape.width == 16 && shape.layer_norm && shape.histogram);
    Design named = model_named_design(model);
    TraceRegion region = {SOURCE_FILE("tests/data/golden.trace"), "golden", .count = ROWS};
    Statistics total;
    assert_ok(engine_run_region(&region, (EngineOptions){.design = &named, .model = model}, &total,
                                &error),
              &error);
    for (Metric m = 0; m < MAIN_METRICS; m++)
        assert_near(total.counts[m], expected[m], 2e-4 * expected[m]);
    model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_1_gives_the_totals_that_it_always_gave),
        cmocka_unit_test(version_2_gives_the_totals_that_it_always_gave)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
