/* A stored model keeps its answers, whatever has since changed in the features, the core or the
 * network. The file and these totals are never updated. */
#include "attention/network.h"
#include "functrace/trace.h"
#include "tests/support/support.h"
#include "uarch/core.h"

enum { ROWS = 8000 };

static void version_1_gives_the_totals_that_it_always_gave(void **state) {
    (void)state;
    static const double expected[MEASURE_COUNT] = {16162, 364.5430023032, 1436.127435992,
                                                   644.8273841128, 2.9955518472};
    static Features features[ROWS];
    static Outcome outcomes[ROWS];
    static float columns[MEASURE_COUNT][ROWS];
    Error error;
    Model *model = model_load(SOURCE_FILE("tests/data/model-1.h5"), &error);
    assert_ok(model, &error);
    Design named = model_named_design(model), design = model_core_design(model, &named);
    TraceReader *reader = trace_open(SOURCE_FILE("tests/data/golden.trace"), false, &error);
    FeatureBuilder *builder = features_create(&error);
    Core *core = core_create(&design, &error);
    Network *network = network_create_with(model, &named, CPU_PLAIN, &error);
    assert_ok(reader && builder && core && network, &error);
    for (size_t at = 0; at < ROWS;) {
        Slice slice = {0};
        assert_ok(trace_next(reader, ROWS - at, &slice, &error) &&
                      core_run(core, &slice, outcomes + at, &error),
                  &error);
        assert_true(slice.count > 0);
        features_build(builder, slice.rows, slice.count, features + at);
        at += slice.count;
    }
    Predictions predictions = {0};
    for (Measure m = 0; m < MEASURE_COUNT; m++)
        predictions.column[measure_column(m)] = columns[m];
    network_predict(network, features, outcomes, 0, ROWS, &predictions);
    for (Measure m = 0; m < MEASURE_COUNT; m++) {
        double total = 0;
        for (size_t row = 0; row < ROWS; row++)
            total += columns[m][row];
        assert_near(total, expected[m], 2e-4 * expected[m]);
    }
    network_free(network);
    core_free(core);
    features_free(builder);
    trace_close(reader);
    model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_1_gives_the_totals_that_it_always_gave)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
