#include "base/random.h"
#include "tests/support/support.h"
#include "transfer/select/select.h"

#include <stdlib.h>

enum { COUNT = 40 };

static Selection selected(const DesignRates *designs, size_t count, SelectBy by, uint64_t seed) {
    Selection selection;
    Error error;
    assert_ok(select_designs(designs, count, by, seed, &selection, &error), &error);
    return selection;
}

static void fill_at_random(DesignRates *designs, Random *random) {
    for (int i = 0; i < COUNT; i++)
        for (int metric = 0; metric < SELECT_COLUMNS; metric++)
            designs[i].values[metric] = random_uniform(random);
}

/* The covariance is [[10, 6], [6, 10]] / 4 and the rest 0. Its inverse is [[10, -6], [-6, 10]] /
 * 16, so the long diagonal and the short one both have a squared length of 8. */
static void a_worked_example(void **state) {
    (void)state;
    const DesignRates designs[] = {{.values = {4, 6, 1}},
                                   {.values = {6, 4, 1}},
                                   {.values = {7, 7, 1}},
                                   {.values = {5, 5, 1}},
                                   {.values = {3, 3, 1}}};
    Selection selection = selected(designs, COUNT_OF(designs), SELECT_MAHALANOBIS, 0);
    assert_near(selection.mahalanobis, sqrt(8), 1e-9);
    assert_near(selection.euclidean, sqrt(32), 1e-9);
    assert_int_equal(selection.first, 2);
    assert_int_equal(selection.second, 4);
    assert_int_equal(selection.rank, 2);
    assert_true(selection.dropped[2] && selection.dropped[3]);
}

static void mixing_and_scaling_metrics_changes_nothing(void **state) {
    (void)state;
    Random random = {1};
    for (int trial = 0; trial < 20; trial++) {
        DesignRates designs[COUNT];
        fill_at_random(designs, &random);
        Selection before = selected(designs, COUNT, SELECT_MAHALANOBIS, 0);
        for (int i = 0; i < COUNT; i++) {
            double *values = designs[i].values;
            values[0] = 1000 * (values[0] + 3 * values[3]);
            values[2] = 1e-7 * (values[2] - values[1] + 5);
        }
        Selection after = selected(designs, COUNT, SELECT_MAHALANOBIS, 0);
        assert_int_equal(after.rank, SELECT_COLUMNS);
        assert_int_equal(after.first, before.first);
        assert_int_equal(after.second, before.second);
        assert_near(after.mahalanobis, before.mahalanobis, 1e-8);
    }
}

static void no_pair_is_farther(void **state) {
    (void)state;
    Random random = {2};
    DesignRates designs[COUNT];
    fill_at_random(designs, &random);
    double farthest[2] = {0, 0};
    for (uint64_t seed = 0; seed < 10000; seed++) {
        Selection any = selected(designs, COUNT, SELECT_RANDOM, seed);
        assert_true(any.first < any.second && any.second < COUNT);
        farthest[0] = fmax(farthest[0], any.mahalanobis);
        farthest[1] = fmax(farthest[1], any.euclidean);
    }
    assert_near(selected(designs, COUNT, SELECT_MAHALANOBIS, 0).mahalanobis, farthest[0], 1e-12);
    assert_near(selected(designs, COUNT, SELECT_EUCLIDEAN, 0).euclidean, farthest[1], 1e-12);
}

static void singular_covariances_are_reported(void **state) {
    (void)state;
    Random random = {3};
    DesignRates designs[COUNT];
    fill_at_random(designs, &random);
    Selection few = selected(designs, 3, SELECT_MAHALANOBIS, 0);
    assert_true(few.equidistant);
    assert_near(few.mahalanobis, 2, 1e-9);

    for (int i = 0; i < COUNT; i++)
        designs[i].values[2] = designs[i].values[0] + 2 * designs[i].values[1];
    Selection dependent = selected(designs, COUNT, SELECT_MAHALANOBIS, 0);
    assert_int_equal(dependent.rank, 3);
    assert_true(dependent.dropped[2] && !dependent.equidistant);

    designs[1] = designs[2] = designs[0];
    Selection alike = selected(designs, 3, SELECT_MAHALANOBIS, 0);
    assert_int_equal(alike.rank, 0);
    assert_true(alike.first != alike.second && alike.mahalanobis == 0);
}

static void rows_of_one_design_are_averaged(void **state) {
    (void)state;
    const char *path = scratch_write("m.csv", "Results\n\nMispredict;CPI;design;L2 miss;l1_miss\n"
                                              "1;1,5;x;2;3\n0;9;y;0;0\n3;2,5;x;4;5\n");
    size_t count;
    Error error;
    DesignRates *designs = metrics_read(path, &count, &error);
    assert_ok(designs, &error);
    assert_int_equal(count, 2);
    assert_string_equal(designs[0].name, "x");
    assert_memory_equal(designs[0].values, ((double[]){2, 4, 3, 2}), sizeof designs->values);
    free(designs);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_worked_example),
        cmocka_unit_test(mixing_and_scaling_metrics_changes_nothing),
        cmocka_unit_test(no_pair_is_farther),
        cmocka_unit_test(singular_covariances_are_reported),
        cmocka_unit_test(rows_of_one_design_are_averaged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
