/* Caches rebuilt from the lines that an index lists. */
#include "base/random.h"
#include "tests/uarch/memory_rig.h"
#include "uarch/memory/cache.h"

static void touch(Rig *rig, const uint64_t *lines, size_t count) {
    hierarchy_touch(rig->hierarchy, &(Touches){.lines = lines, .count = count});
}

static void a_prefetcher_adds_what_it_would_fetch_after_any_miss(void **state) {
    (void)state;
    const uint64_t lines[] = {BASE, BASE + 4096 - LINE_BYTES};
    Rig *rig = rig_start(PLAIN_SYSTEM "l2.prefetcher=tagged");
    touch(rig, lines, COUNT_OF(lines));
    assert_int_equal(rig_warm(rig, REQUEST_LOAD, 0), SOURCE_L1);
    assert_int_equal(rig_load(rig, 2 * LINE_BYTES), L2_HIT);
    assert_int_equal(rig_load(rig, 4096), FROM_MEMORY); /* it stays in its page */
    assert_int_equal(rig_load(rig, 4 * LINE_BYTES),
                     L2_HIT); /* and goes on from a line's first use */

    rig = rig_start(PLAIN_SYSTEM "l2.prefetcher=stride");
    touch(rig, lines, COUNT_OF(lines));
    assert_int_equal(rig_load(rig, LINE_BYTES), FROM_MEMORY);
}

static void code_reaches_its_l1_behind_any_amount_of_data(void **state) {
    (void)state;
    static uint64_t lines[20000] = {BASE | TOUCH_FETCH};
    for (size_t i = 1; i < COUNT_OF(lines); i++)
        lines[i] = BASE + i * LINE_BYTES;
    Rig *rig = rig_start(PLAIN_SYSTEM);
    touch(rig, lines, COUNT_OF(lines));
    assert_int_equal(rig_warm(rig, REQUEST_FETCH, 0), SOURCE_L1);
    assert_int_equal(rig_warm(rig, REQUEST_LOAD, (COUNT_OF(lines) - 1) * LINE_BYTES), SOURCE_L1);
    assert_int_equal(rig_warm(rig, REQUEST_LOAD, LINE_BYTES), SOURCE_MEMORY);
}

static void refreshing_a_line_orders_its_set_as_an_access_does(void **state) {
    (void)state;
    enum { LINES = 24, WAYS = 6 };
    Error error;
    Cache accessed, refreshed;
    assert_ok(cache_init(&accessed, LINES, WAYS, &error), &error);
    assert_ok(cache_init(&refreshed, LINES, WAYS, &error), &error);
    Random random = {1};
    for (int step = 0; step < 2000; step++) {
        uint64_t line = random_below(&random, 2 * LINES);
        unsigned flags = step % 7 ? 0 : WAY_DIRTY;
        cache_access(&accessed, line);
        *cache_set(&accessed, line) |= flags;
        cache_refresh(&refreshed, line, flags);
        assert_memory_equal(accessed.ways, refreshed.ways, LINES * sizeof *accessed.ways);
    }
    cache_release(&accessed);
    cache_release(&refreshed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_prefetcher_adds_what_it_would_fetch_after_any_miss),
        cmocka_unit_test(code_reaches_its_l1_behind_any_amount_of_data),
        cmocka_unit_test(refreshing_a_line_orders_its_set_as_an_access_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
