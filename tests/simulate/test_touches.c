#include "base/random.h"
#include "simulate/shared/touches.h"
#include "tests/support/support.h"
#include "uarch/core/core.h"
#include "uarch/memory/cache.h"

#include <stdlib.h>

static void replaying_them_leaves_a_cache_as_the_whole_stretch_does(void **state) {
    (void)state;
    enum { LINES = 3000, WAYS = 6, CACHE_LINES = 40 * WAYS };
    static TouchLog log = {.most_lines = 2 * LINES, .frames.run_pages = 4};
    Cache whole, replayed;
    Error error;
    assert_ok(cache_init(&whole, CACHE_LINES, WAYS, &error), &error);
    assert_ok(cache_init(&replayed, CACHE_LINES, WAYS, &error), &error);
    Random random = {2};
    for (int i = 0; i < 200000; i++) {
        uint64_t line = i < 2 ? 77 : random_below(&random, 1 + random_below(&random, LINES));
        WarmList list = {.accesses = &(WarmAccess){.line = line, .stores = i == 0},
                         .access_count = 1};
        assert_ok(touch_log_add(&log, &list, &error), &error);
        cache_access(&whole, line);
    }
    KeptTouches touches;
    assert_ok(touch_log_take(&log, &touches, &error), &error);
    assert_true(touches.count - touches.firsts <= LINES + 1);
    for (size_t i = touches.firsts; i < touches.count; i++) {
        uint64_t line = touches.list[i] / LINE_BYTES;
        assert_int_equal((touches.list[i] & TOUCH_STORE) != 0, line == 77);
        if (!(touches.list[i] & TOUCH_FETCH))
            cache_access(&replayed, line);
    }
    assert_memory_equal(whole.ways, replayed.ways, CACHE_LINES * sizeof *whole.ways);
    free(touches.list);
    touch_log_free(&log);
    cache_release(&whole);
    cache_release(&replayed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(replaying_them_leaves_a_cache_as_the_whole_stretch_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
