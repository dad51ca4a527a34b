/* The engine is held to one pass of the core and the network over the whole trace. */
#include "attention/network.h"
#include "simulate/stages/job.h"
#include "tests/support/simulation.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

#include <math.h>
#include <stdlib.h>

enum { ROWS = 2 * JOB_ROWS + 777 };
enum { TAUGHT = LABEL_TIMING | LABEL_MISPREDICT | LABEL_DLEVEL };

static const char *path;
static Model *model;
static Outcome outcomes[ROWS];
static Features features[ROWS];
static Label labels[ROWS];
static float columns[PREDICTED_COUNT][ROWS];

static int set_up(void **state) {
    (void)state;
    Error error;
    /* How an integer kernel rounds depends on where the calls are cut. */
    setenv("TAO_KERNELS", "avx2-fp32", 1);
    Design design = design_default();
    path = synthetic_trace("full.trace", 1, ROWS, TAUGHT, NULL);
    model = random_small_model(FEATURES_ALL, TAUGHT);
    TraceReader *reader = trace_open(path, true, &error);
    Core *core = core_create(&design, &error);
    FeatureBuilder *builder = features_create(&error);
    Network *network = network_create(model, &design, &error);
    assert_ok(reader && core && builder && network, &error);
    Slice slice;
    for (size_t row = 0; row < ROWS; row += slice.count) {
        assert_ok(trace_next(reader, ROWS, &slice, &error), &error);
        assert_ok(core_run(core, &slice, outcomes + row, &error), &error);
        features_build(builder, slice.rows, slice.count, features + row);
        for (size_t i = 0; i < slice.count; i++)
            labels[row + i] = slice.labels[i];
    }
    Predictions predictions;
    for (int column = 0; column < PREDICTED_COUNT; column++)
        predictions.column[column] = columns[column];
    network_predict(network, features, outcomes, 0, ROWS, &predictions);
    network_free(network);
    features_free(builder);
    core_free(core);
    trace_close(reader);
    return 0;
}

static int tear_down(void **state) {
    (void)state;
    model_free(model);
    return 0;
}

static double sum_of(Predicted column, size_t from, size_t to) {
    double sum = 0;
    for (size_t row = from; row < to; row++)
        sum += columns[column][row];
    return sum;
}

static void reference_mode_is_the_core(void **state) {
    (void)state;
    EngineResult result = simulate_file(path, (EngineOptions){.mode = MODE_REFERENCE});
    Statistics expected = statistics_of_outcomes(outcomes, ROWS);
    assert_same_statistics(&result.predicted, &expected, 0);
    assert_int_equal(result.network_instructions, 0);
    assert_true(isnan(result.cpi_low));
}

static void taught_heads_answer_and_the_core_fills_in(void **state) {
    (void)state;
    EngineResult result = simulate_file(path, (EngineOptions){.model = model, .interval = 999});
    Statistics expected = statistics_of_outcomes(outcomes, ROWS);
    assert_true(fabs(sum_of(PREDICTED_CYCLES, 0, ROWS) / expected.cycles - 1) > 0.01);
    expected.cycles = sum_of(PREDICTED_CYCLES, 0, ROWS);
    expected.counts[METRIC_BRANCH] = sum_of(PREDICTED_MISPREDICT, 0, ROWS);
    expected.counts[METRIC_L1D] = sum_of(PREDICTED_L1D_MISS, 0, ROWS);
    expected.counts[METRIC_L2] = sum_of(PREDICTED_L2_MISS, 0, ROWS);
    assert_same_statistics(&result.predicted, &expected, 1e-4);
    assert_int_equal(result.mode, MODE_FULL);
    assert_int_equal(result.network_instructions, ROWS);
    double stacked = 0;
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        stacked += result.predicted.stack[cause];
    assert_near(stacked, result.predicted.cycles, 1e-6);
}

static void a_warm_up_is_simulated_but_not_counted(void **state) {
    (void)state;
    const size_t warmups[] = {100, JOB_ROWS + 5};
    for (size_t i = 0; i < COUNT_OF(warmups); i++) {
        size_t from = warmups[i], to = from + 1000;
        EngineResult result =
            simulate_file(path, (EngineOptions){.model = model, .warmup = from, .count = 1000});
        assert_int_equal(result.predicted.instructions, 1000);
        assert_near(result.predicted.cycles, sum_of(PREDICTED_CYCLES, from, to), 1);
        assert_near(result.labelled.cycles,
                    (double)(labels[to - 1].retire - labels[from - 1].retire), 0);
    }
}

static void skipped_rows_leave_the_core_cold_and_the_labels_right(void **state) {
    (void)state;
    EngineOptions options = {.mode = MODE_REFERENCE, .skip = 20000, .count = 500};
    EngineResult result = simulate_file(path, options);
    assert_true(result.predicted.cycles > statistics_of_outcomes(outcomes + 20000, 500).cycles);
    assert_near(result.labelled.cycles, (double)(labels[20499].retire - labels[19999].retire), 0);
}

static bool check_rows(void *context, const Observed *observed, Error *error) {
    uint64_t *next = context;
    for (size_t i = 0; i < observed->count; i++, ++*next) {
        float *const *column = observed->predictions.column;
        float cycles = columns[PREDICTED_CYCLES][*next];
        if (observed->first + i != *next || observed->labels[i].retire != labels[*next].retire ||
            fabsf(column[PREDICTED_CYCLES][i] - cycles) > 0.05F * (1 + fabsf(cycles)) ||
            column[PREDICTED_L1I_MISS][i] != (float)(outcomes[*next].ilevel >= LEVEL_L2))
            return FAIL(error, "row %d differs", (int)*next);
    }
    return true;
}

static void an_observer_sees_every_row_in_order(void **state) {
    (void)state;
    uint64_t seen = 0;
    Listener listener = {.context = &seen, .observe = check_rows};
    simulate_file(path, (EngineOptions){.model = model, .threads = 3, .listener = listener});
    assert_int_equal(seen, ROWS);
}

static void the_papers_features_need_no_core(void **state) {
    (void)state;
    Model *paper = random_small_model(FEATURES_PAPER, TAUGHT | LABEL_ILEVEL);
    EngineResult result = simulate_file(path, (EngineOptions){.model = paper, .count = 3000});
    assert_int_equal(result.core_instructions, 0);
    assert_int_equal(result.network_instructions, 3000);
    model_free(paper);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reference_mode_is_the_core),
        cmocka_unit_test(taught_heads_answer_and_the_core_fills_in),
        cmocka_unit_test(a_warm_up_is_simulated_but_not_counted),
        cmocka_unit_test(skipped_rows_leave_the_core_cold_and_the_labels_right),
        cmocka_unit_test(an_observer_sees_every_row_in_order),
        cmocka_unit_test(the_papers_features_need_no_core),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
