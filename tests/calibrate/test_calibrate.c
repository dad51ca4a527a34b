#include "calibrate/calibrate.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

enum { RANGES = 12, RANGE_ROWS = 1500 };

/* The default table is the truth, and the start has two latencies wrong. The trace takes no square
 * root. */
typedef struct Case {
    Design start;
    Knobs knobs;
    Measurements set;
    Calibration calibration;
} Case;

static void prepare(Case *test) {
    Error error;
    const char *trace = synthetic_trace("a.trace", 1, RANGES * RANGE_ROWS, 0, NULL);
    assert_ok(measurements_reserve(&test->set, RANGES, 1, &error), &error);
    for (uint64_t row = 0; row < (uint64_t)RANGES * RANGE_ROWS; row += RANGE_ROWS)
        assert_ok(measurements_add(&test->set, trace, (Range){row, row + RANGE_ROWS}, 0, &error),
                  &error);
    test->start = design_default();
    assert_ok(calibration_pass(&test->start, &test->set, 1, test->set.cycles, NULL, &error),
              &error);
    test->start.core.dram_latency *= 2;
    test->start.core.redirect_latency = 20;
    assert_ok(knobs_choose("dram_latency, redirect_latency,core.fp_sqrt_latency", &test->start,
                           &test->knobs, &error),
              &error);
    test->calibration = (Calibration){&test->start, &test->knobs,   &test->set,  .seed = 1,
                                      .passes = 60, .seconds = 1e6, .threads = 1};
}

static void scrambled_latencies_come_back(void **state) {
    (void)state;
    Case test;
    Fit fit;
    Error error;
    prepare(&test);
    assert_ok(calibrate_by_surrogate(&test.calibration, &fit, &error), &error);
    CoreTable truth = design_default().core;
    assert_true(fit.start_error > 0.3 && fit.error < 0.02);
    assert_int_equal(fit.passes, 60);
    assert_in_range(fit.design.core.redirect_latency, 1, 15);
    assert_near(fit.design.core.fp_sqrt_latency, truth.fp_sqrt_latency, 4);
    assert_near(fit.design.core.dram_latency, truth.dram_latency, 8);

    double cycles[RANGES];
    assert_ok(calibration_pass(&fit.design, &test.set, 1, cycles, NULL, &error), &error);
    assert_near(measurements_error(&test.set, cycles), fit.error, 0);
    measurements_free(&test.set);
}

static void threads_change_nothing(void **state) {
    (void)state;
    Case test;
    Fit fits[2];
    Error error;
    prepare(&test);
    test.calibration.passes = 6;
    for (int i = 0; i < 2; i++) {
        test.calibration.threads = 1 + 2 * i;
        assert_ok(calibrate_by_surrogate(&test.calibration, &fits[i], &error), &error);
    }
    assert_true(design_equal(&fits[0].design, &fits[1].design));
    assert_false(design_equal(&fits[0].design, &test.start));
    measurements_free(&test.set);
}

static void a_right_table_is_kept(void **state) {
    (void)state;
    Case test;
    Fit fit;
    Error error;
    prepare(&test);
    test.start = design_default();
    test.calibration.passes = 6;
    assert_ok(calibrate_by_surrogate(&test.calibration, &fit, &error), &error);
    assert_true(design_equal(&fit.design, &test.start));
    measurements_free(&test.set);
}

static void random_search_improves_too(void **state) {
    (void)state;
    Case test;
    Fit fit;
    Error error;
    prepare(&test);
    assert_ok(calibrate_by_random_search(&test.calibration, &fit, &error), &error);
    assert_int_equal(fit.passes, 60);
    assert_true(fit.error < fit.start_error / 2);
    measurements_free(&test.set);
}

static void a_line_search_finds_the_very_value_and_moves_no_others(void **state) {
    (void)state;
    Case test;
    Fit fit;
    Error error;
    prepare(&test);
    test.calibration.passes = 0;
    test.start.core.redirect_latency = test.knobs.knobs[0].start = 2;
    assert_ok(calibrate_by_line_search(&test.calibration, &fit, &error), &error);
    Design truth = design_default();
    assert_true(fit.start_error > 0.3 && design_equal(&fit.design, &truth));
    measurements_free(&test.set);
}

static void keys_of_the_cycle_core_come_back(void **state) {
    (void)state;
    Case test;
    Fit fit;
    Error error;
    prepare(&test);
    test.start = design_default();
    assert_ok(design_set(&test.start, "l3.size", "8MiB", &error) &&
                  design_set(&test.start, "l3.latency", "30", &error) &&
                  calibration_pass(&test.start, &test.set, 1, test.set.cycles, NULL, &error) &&
                  design_set(&test.start, "l3.latency", "70", &error) &&
                  knobs_choose("l3.latency", &test.start, &test.knobs, &error),
              &error);
    test.calibration.passes = 12;
    assert_ok(calibrate_by_surrogate(&test.calibration, &fit, &error), &error);
    assert_near(design_value(&fit.design, test.knobs.knobs[0].key), 30, 4);

    size_t l3_latency = test.knobs.knobs[0].key, offered = 0;
    assert_ok(knobs_choose("latencies", &test.start, &test.knobs, &error), &error);
    for (size_t i = 0; i < test.knobs.count; i++)
        offered += test.knobs.knobs[i].key == l3_latency;
    assert_int_equal(offered, 1);
    measurements_free(&test.set);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scrambled_latencies_come_back),
        cmocka_unit_test(threads_change_nothing),
        cmocka_unit_test(a_right_table_is_kept),
        cmocka_unit_test(random_search_improves_too),
        cmocka_unit_test(a_line_search_finds_the_very_value_and_moves_no_others),
        cmocka_unit_test(keys_of_the_cycle_core_come_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
