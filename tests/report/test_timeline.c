#include "report/timeline.h"
#include "tests/support/support.h"

static void any_number_of_intervals_fits_and_nothing_is_lost(void **state) {
    (void)state;
    enum { INTERVALS = 10001, ROWS = 10 };
    static Timeline timeline;
    for (uint64_t i = 0; i < INTERVALS; i++)
        timeline_add(&timeline,
                     &(Interval){.first = i * ROWS, .predicted = {ROWS, .cycles = (double)i}});
    assert_int_equal(timeline.count, (INTERVALS + 31) / 32);
    Statistics sum = {0};
    for (size_t i = 0; i < timeline.count; i++) {
        assert_int_equal(timeline.spans[i].first, i * 32 * ROWS);
        statistics_add(&sum, &timeline.spans[i].predicted);
    }
    assert_int_equal(sum.instructions, INTERVALS * ROWS);
    assert_near(sum.cycles, INTERVALS * (INTERVALS - 1.0) / 2, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_number_of_intervals_fits_and_nothing_is_lost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
