#include "calibrate/measurements.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

#include <math.h>
#include <string.h>

static bool read_text(const char *text, Measurements *set, Error *error) {
    synthetic_trace("a.trace", 1, 3000, 0, NULL);
    return measurements_read(scratch_write("m.csv", text), set, error);
}

static void ranges_are_spelt_many_ways(void **state) {
    (void)state;
    const char *const files[] = {
        "trace,start,count,cycles\na.trace,1000,2000,5000\n",
        "Cycles;End;Start;Trace\n5000;3k;1e3;a.trace\n",
        "trace,range,cycles\na.trace,1k:3k,5000\n",
        "trace,range,instructions,cycles\na.trace,1000-3000,2000,5k\n",
        "trace,skip,cycles\na.trace,1000,5000\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        Measurements set;
        Error error;
        assert_ok(read_text(files[i], &set, &error), &error);
        assert_int_equal(set.count, 1);
        assert_int_equal(set.ranges[0].start, 1000);
        assert_int_equal(set.ranges[0].end, 3000);
        assert_near(set.cycles[0], 5000, 0);
        measurements_free(&set);
    }
}

static void bad_rows_are_placed(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"trace,cycles\n", "no measurements"},
        {"trace,cycles\na.trace,1000\nb.trace,9\n", "line 3, column trace: b.trace"},
        {"trace,count,cycles\na.trace,3001,5000\n", "not a part of its 3,000 rows"},
        {"trace,start,end,cycles\na.trace,9,9,5\n", "the range 9 to 9"},
        {"trace,start,end,count,cycles\na.trace,0,10,9,5\n", "line 2: its columns disagree"},
        {"trace,start,cycles\na.trace,-1,5000\n", "not a number of instructions"},
        {"trace,cycles\na.trace,0\n", "column cycles: makes a CPI of 0"},
        {"trace,cycles\na.trace,1.25\n", "not ticks or a rate"},
        {"trace,cycles\n-,1000\n", "is a pipe"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Measurements set;
        Error error;
        assert_false(read_text(cases[i][0], &set, &error));
        assert_error_contains(&error, cases[i][1]);
    }
}

static Measurements made_up(size_t traces, size_t each) {
    Measurements set;
    Error error;
    assert_ok(measurements_reserve(&set, traces * each, traces, &error), &error);
    for (size_t i = 0; i < traces * each; i++) {
        char name[] = {(char)('a' + i / each), 0};
        assert_ok(measurements_add(&set, name, (Range){0, 100}, 100 * (i + 1.0), &error), &error);
    }
    return set;
}

static void whole_traces_are_left_out_if_there_are_enough(void **state) {
    (void)state;
    static const size_t cases[][4] = {{10, 3, 6, 10}, {1, 20, 4, 2}, {2, 2, 0, 2}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Measurements all = made_up(cases[i][0], cases[i][1]);
        Measurements kept;
        Measurements left_out;
        Error error;
        assert_ok(measurements_split(&all, 0.2, i, &kept, &left_out, &error), &error);
        assert_int_equal(left_out.count, cases[i][2]);
        assert_int_equal(kept.count + left_out.count, all.count);
        assert_int_equal(kept.trace_count + left_out.trace_count, cases[i][3]);
        measurements_free(&all);
        measurements_free(&kept);
        measurements_free(&left_out);
    }
}

static void agreement_on_a_worked_example(void **state) {
    (void)state;
    Measurements set = made_up(1, 4);
    Agreement swapped = measurements_agreement(&set, (double[]){100, 300, 240, 400});
    assert_near(swapped.mean_error, (0.5 + 0.2) / 4, 1e-12);
    assert_near(swapped.worst_error, 0.5, 1e-12);
    assert_near(swapped.kendall_tau, 4.0 / 6, 1e-12);
    assert_near(measurements_agreement(&set, (double[]){1, 1, 2, 3}).kendall_tau, 5 / sqrt(30),
                1e-12);
    assert_true(isnan(measurements_agreement(&set, (double[]){1, 1, 1, 1}).kendall_tau));
    measurements_free(&set);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranges_are_spelt_many_ways),
        cmocka_unit_test(bad_rows_are_placed),
        cmocka_unit_test(whole_traces_are_left_out_if_there_are_enough),
        cmocka_unit_test(agreement_on_a_worked_example),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
