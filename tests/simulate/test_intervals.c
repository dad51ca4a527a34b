#include "simulate/totals/intervals.h"
#include "simulate/totals/spool.h"
#include "tests/support/support.h"

#include <stdlib.h>

static Error error;

static bool keep(void *spool, const Interval *interval, Error *failure) {
    return spool_add(spool, interval, failure);
}

static void add(Intervals *intervals, uint64_t rows, double cycles, int phase) {
    Statistics stretch = {.instructions = rows, .cycles = cycles, .stack[CAUSE_MEMORY] = cycles};
    assert_ok(intervals_add(intervals, &stretch, &(Statistics){0}, phase, &error), &error);
}

static Interval nth(Spool *spool, uint64_t index) {
    Interval interval;
    assert_ok(spool_get(spool, index, &interval, &error), &error);
    return interval;
}

static void a_stretch_is_shared_out_by_rows(void **state) {
    (void)state;
    Listener listener = {.context = spool_create(&error), .interval = keep};
    Intervals intervals;
    intervals_init(&intervals, 500, 100, &listener);
    add(&intervals, 30, 30, 1);
    add(&intervals, 100, 200, 2);
    add(&intervals, 40, 40, PHASE_NONE);
    assert_ok(intervals_close(&intervals, &error), &error);

    assert_int_equal(spool_count(listener.context), 2);
    Interval first = nth(listener.context, 0), last = nth(listener.context, 1);
    assert_near(first.predicted.cycles, 170, 0);
    assert_int_equal(first.phase, 2);
    assert_int_equal(first.labelled.instructions, 0);
    assert_int_equal(last.first, 600);
    assert_int_equal(last.predicted.instructions, 70);
    assert_near(last.predicted.stack[CAUSE_MEMORY], 100, 1e-9);
    assert_int_equal(last.phase, PHASE_NONE);
    spool_free(listener.context);
}

/* There are more of them than a spool keeps in memory. */
static void rounding_many_intervals_loses_no_cycles(void **state) {
    (void)state;
    Listener listener = {.context = spool_create(&error), .interval = keep};
    Intervals intervals;
    intervals_init(&intervals, 0, 1, &listener);
    add(&intervals, 3000, 1000, 0);
    double cycles = 0;
    for (uint64_t i = 0; i < 3000; i++) {
        assert_int_equal(nth(listener.context, i).first, i);
        cycles += nth(listener.context, i).predicted.cycles;
    }
    assert_near(cycles, 1000, 0);
    assert_near(intervals.predicted.cycles, 1000, 0);
    spool_free(listener.context);
}

static void a_long_spool_goes_to_the_temporary_folder(void **state) {
    (void)state;
    const char *missing = scratch_path("missing");
    setenv("TMPDIR", missing, 1);
    Spool *spool = spool_create(&error);
    int added = 0;
    while (added < 3000 && spool_add(spool, &(Interval){0}, &error))
        added++;
    unsetenv("TMPDIR");
    assert_true(added < 3000);
    assert_error_contains(&error, missing);
    spool_free(spool);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stretch_is_shared_out_by_rows),
        cmocka_unit_test(rounding_many_intervals_loses_no_cycles),
        cmocka_unit_test(a_long_spool_goes_to_the_temporary_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
