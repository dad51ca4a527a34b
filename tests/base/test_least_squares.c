#include "base/least_squares.h"
#include "tests/support/support.h"

/* The last input repeats the first. */
static LeastSquares problem_of(const double truth[3]) {
    Error error;
    LeastSquares problem;
    assert_ok(least_squares_init(&problem, 4, &error), &error);
    for (int i = 0; i < 8; i++) {
        double x[4] = {i & 1 ? 1 : -1, i & 2 ? 1 : -1, (i & 4 ? 1 : -1) + (i & 2 ? 0.1 : -0.1)};
        x[3] = x[0];
        least_squares_add(&problem, x, truth[0] * x[0] + truth[1] * x[1] + truth[2] * x[2], 2);
    }
    return problem;
}

static void finds_exact_coefficients_and_drops_a_repeated_input(void **state) {
    (void)state;
    const double truth[4] = {2, -3, 0.5, 0};
    LeastSquares problem = problem_of(truth);
    double found[4];
    Error error;
    assert_ok(least_squares_solve(&problem, found, &error), &error);
    for (int i = 0; i < 4; i++)
        assert_near(found[i], truth[i], 1e-9);
    least_squares_free(&problem);
}

static void weighs_a_prior_against_the_data(void **state) {
    (void)state;
    Error error;
    LeastSquares problem;
    assert_ok(least_squares_init(&problem, 1, &error), &error);
    least_squares_add(&problem, (double[]){1}, 10, 3);
    least_squares_pull(&problem, 0, 2, 1);
    double found = 0;
    assert_ok(least_squares_solve(&problem, &found, &error), &error);
    assert_near(found, 8, 1e-12);
    least_squares_free(&problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_exact_coefficients_and_drops_a_repeated_input),
        cmocka_unit_test(weighs_a_prior_against_the_data),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
