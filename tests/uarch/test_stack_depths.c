#include "base/random.h"
#include "tests/support/support.h"
#include "uarch/memory/stack_depths.h"

static void one_pass_gives_each_caches_own_misses(void **state) {
    (void)state;
    const CacheShape shapes[] = {{4096, 2},  {8192, 4}, {16384, 8}, {16384, 6},
                                 {32768, 6}, {2048, 1}, {1024, 16}, {16384, 2}};
    StackDepths depths = {0};
    Cache caches[COUNT_OF(shapes)];
    uint64_t misses[COUNT_OF(shapes)] = {0};
    Error error;
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        assert_ok(stack_depths_add(&depths, shapes[i], &error), &error);
        assert_ok(cache_init(&caches[i], shapes[i].size / LINE_BYTES, shapes[i].assoc, &error),
                  &error);
    }
    assert_int_equal(depths.count, 5);
    Random random = {3};
    for (int access = 0; access < 50000; access++) {
        uint64_t line = random_below(&random, 1 + random_below(&random, 900));
        bool any = false;
        for (size_t i = 0; i < COUNT_OF(shapes); i++) {
            bool missed = !cache_access(&caches[i], line);
            misses[i] += missed;
            any |= missed;
        }
        assert_int_equal(stack_depths_access(&depths, line), any);
    }
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        assert_int_equal(stack_depths_misses(&depths, shapes[i]), misses[i]);
        cache_release(&caches[i]);
    }
    stack_depths_free(&depths);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_pass_gives_each_caches_own_misses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
