#include "dse/study/weights.h"
#include "tests/support/support.h"

#include <stdlib.h>

static void takes_a_list_or_a_file(void **state) {
    (void)state;
    const char *sources[] = {"1,3", "1, 3", scratch_write("plain", "10\n30"),
                             scratch_write("windows", "\xef\xbb\xbf"
                                                      "0.25\t0\r\n\r\n7.5e-1 1 # loop\r\n")};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        Workload workloads[2] = {0};
        Error error;
        assert_ok(weights_apply(sources[i], workloads, 2, &error), &error);
        assert_near(workloads[0].weight, 0.25, 1e-15);
        assert_near(workloads[1].weight, 0.75, 1e-15);
    }
}

static void names_what_is_wrong(void **state) {
    (void)state;
    const char *cases[][2] = {{"1,2,3", "2 in all, not 3"},
                              {"0,0", "every weight is 0"},
                              {"1,-1", "-1 is not between"},
                              {"missing.weights", "no such file"},
                              {scratch_write("word", "1\nhalf\n"), "line 2"},
                              {scratch_write("twice", "1 4\n1 4\n"), "twice"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Workload workloads[2] = {0};
        Error error;
        assert_false(weights_apply(cases[i][0], workloads, 2, &error));
        assert_error_contains(&error, cases[i][1]);
    }
}

static void simpoints_meet_their_weights_by_cluster(void **state) {
    (void)state;
    const char *points = scratch_write("points", "40 0\n1 2\n");
    const Workload whole = {.path = "t", .warmup = 2500};
    Error error;
    size_t count = 0;
    Workload *found = simpoints_load(points, scratch_write("shares", "0.9 2\n0.1 0\n"), &whole,
                                     1000, &count, &error);
    assert_ok(found, &error);
    assert_int_equal(count, 2);
    assert_true(found[0].skip == 37500 && found[0].warmup == 2500 && found[0].count == 1000);
    assert_true(found[1].skip == 0 && found[1].warmup == 1000 && found[1].simpoint == 2);
    assert_near(found[1].weight, 0.9, 1e-15);
    free(found);
    assert_null(
        simpoints_load(points, scratch_write("few", "1 0\n"), &whole, 1000, &count, &error));
    assert_error_contains(&error, "cluster 2: has no weight");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(takes_a_list_or_a_file),
        cmocka_unit_test(names_what_is_wrong),
        cmocka_unit_test(simpoints_meet_their_weights_by_cluster),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
