#include "calibrate/range_run.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

static void overlapping_ranges_add_up(void **state) {
    (void)state;
    Design design = design_default();
    const Range ranges[] = {{7001, 20000}, {0, 20000}, {0, 7001}};
    double cycles[3];
    RangeCounts counts[3];
    RangeRun job = {
        synthetic_trace("a.trace", 1, 20000, 0, NULL), &design, ranges, 3, cycles, counts};
    Error error;
    assert_ok(range_runs_make(&job, 1, 1, NULL, &error), &error);
    assert_near(cycles[0] + cycles[2], cycles[1], 0);
    uint64_t rows = 0;
    uint64_t stack = 0;
    for (int i = 0; i < RANGE_COUNTERS; i++) {
        assert_int_equal(counts[0].of[i] + counts[2].of[i], counts[1].of[i]);
        rows += i >= FIRST_CLASS_COUNTER ? counts[0].of[i] : 0;
        stack += i >= FIRST_CAUSE_COUNTER && i < FIRST_CLASS_COUNTER ? counts[0].of[i] : 0;
    }
    assert_int_equal(rows, 20000 - 7001);
    assert_near((double)stack, cycles[0], 0);
}

/* The cycles of a range after a gap, over those of the same range with none. */
static double effect_of_gap(uint64_t gap) {
    Design design = design_default();
    const Range ranges[] = {{gap, gap + 30000}, {0, gap}};
    const char *trace = synthetic_trace("b.trace", 1, gap + 30000, 0, NULL);
    double alone[1];
    double both[2];
    const RangeRun jobs[] = {{trace, &design, ranges, 1, alone, NULL},
                             {trace, &design, ranges, 2, both, NULL}};
    Error error;
    assert_ok(range_runs_make(jobs, 2, 2, NULL, &error), &error);
    return alone[0] / both[0];
}

static void a_short_gap_changes_nothing_and_a_long_one_little(void **state) {
    (void)state;
    assert_near(effect_of_gap(100000), 1, 0);
    assert_near(effect_of_gap(1100000), 1, 0.03);
}

static void a_short_trace_fails_the_lot(void **state) {
    (void)state;
    Design design = design_default();
    double cycles;
    RangeRun job = {
        synthetic_trace("c.trace", 1, 100, 0, NULL), &design, &(Range){0, 101}, 1, &cycles, NULL};
    Error error;
    assert_false(range_runs_make(&job, 1, 2, NULL, &error));
    assert_error_contains(&error, "c.trace: ends before");
}

static bool stop_halfway(void *context, const char *task, double share_done, const char *detail) {
    (void)context, (void)task, (void)detail;
    return share_done < 0.5;
}

static void a_watcher_can_stop_the_rest(void **state) {
    (void)state;
    Design design = design_default();
    const char *trace = synthetic_trace("d.trace", 1, 100, 0, NULL);
    const Range range = {0, 100};
    double cycles[2] = {0};
    RangeRun jobs[] = {{trace, &design, &range, 1, &cycles[0], NULL},
                       {trace, &design, &range, 1, &cycles[1], NULL}};
    Error error;
    assert_false(range_runs_make(jobs, 2, 1, &(Watcher){stop_halfway, NULL}, &error));
    assert_error_contains(&error, "interrupted");
    assert_true(cycles[0] > 0 && cycles[1] == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(overlapping_ranges_add_up),
        cmocka_unit_test(a_short_gap_changes_nothing_and_a_long_one_little),
        cmocka_unit_test(a_short_trace_fails_the_lot),
        cmocka_unit_test(a_watcher_can_stop_the_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
