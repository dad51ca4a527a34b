#include "dse/shapley.h"
#include "tests/support/support.h"

#include <stdlib.h>

static void solve(int players, double (*value)(uint64_t), double *shares) {
    Error error;
    size_t count = 0;
    uint64_t *coalitions = shapley_coalitions(players, &count, &error);
    double *values = calloc(count, sizeof *values);
    assert_non_null(coalitions);
    assert_non_null(values);
    for (size_t i = 0; i < count; i++)
        values[i] = value(coalitions[i]);
    shapley_shares(players, coalitions, values, count, shares);
    free(coalitions);
    free(values);
}

/* Player 0 has a left glove, and players 1 and 2 have right ones. */
static double gloves(uint64_t coalition) {
    return (coalition & 1) && (coalition & 6);
}

static double own_number_and_a_pair(uint64_t coalition) {
    double value = 5 + 10 * ((coalition & 3) == 3);
    for (int player = 0; player < SHAPLEY_MOST_PLAYERS; player++)
        value += (double)(coalition >> player & 1) * player;
    return value;
}

static void solves_the_glove_game(void **state) {
    (void)state;
    double shares[4];
    solve(4, gloves, shares);
    const double expected[] = {2.0 / 3, 1.0 / 6, 1.0 / 6, 0};
    for (int i = 0; i < 4; i++)
        assert_near(shares[i], expected[i], 1e-12);
}

static void sampled_orders_are_exact_for_pairs(void **state) {
    (void)state;
    double shares[SHAPLEY_MOST_PLAYERS];
    solve(SHAPLEY_MOST_PLAYERS, own_number_and_a_pair, shares);
    for (int i = 0; i < SHAPLEY_MOST_PLAYERS; i++)
        assert_near(shares[i], i + (i < 2 ? 5 : 0), 1e-9);
}

static void sampled_shares_sum_to_the_whole(void **state) {
    (void)state;
    double shares[SHAPLEY_EXACT_PLAYERS + 1];
    solve(SHAPLEY_EXACT_PLAYERS + 1, gloves, shares);
    assert_near(shares[0] + shares[1] + shares[2], 1, 1e-12);
    assert_near(shares[0], 2.0 / 3, 0.12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solves_the_glove_game),
        cmocka_unit_test(sampled_orders_are_exact_for_pairs),
        cmocka_unit_test(sampled_shares_sum_to_the_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
