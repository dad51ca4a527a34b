/* cmake/tests_next_line.cmake adds the prefetcher that docs/architecture.md shows. */
#include "tests/uarch/memory_rig.h"

static void the_documented_prefetcher_is_found_and_works(void **state) {
    (void)state;
    Rig *rig = rig_start(PLAIN_SYSTEM "l1d.prefetcher=next_line");
    assert_true(rig_load(rig, 0) >= FROM_MEMORY);
    assert_int_equal(rig_load(rig, 64), L1_HIT);
    rig = rig_start(PLAIN_SYSTEM "l1d.prefetcher=next_line l1d.next_line.distance=3");
    rig_load(rig, 0);
    assert_int_equal(rig_load(rig, 192), L1_HIT);
    assert_true(rig_load(rig, 64) >= FROM_MEMORY);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_documented_prefetcher_is_found_and_works),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
