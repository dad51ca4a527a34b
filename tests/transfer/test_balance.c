#include "tests/support/support.h"
#include "transfer/balance.h"

#include <math.h>

static void summarise(GradientSummary summaries[2]) {
    summary_add(&summaries[0], (const float[]){1, 2}, 2);
    summary_add(&summaries[0], (const float[]){6}, 1);
    summary_add(&summaries[1], (const float[]){100, 200, 600}, 3);
    summaries[0].loss = summaries[1].loss = 1;
}

static void normalising_takes_the_mean_and_divides_by_the_range(void **state) {
    (void)state;
    GradientSummary summaries[3] = {0};
    BalanceState memory = {0};
    Rescale rescales[3];
    summarise(summaries);
    summary_add(&summaries[2], (const float[]){0, 0}, 2);
    balance_gradients(BALANCE_NORMALISE, &memory, summaries, 3, rescales);
    assert_near((6 - rescales[0].shift) * rescales[0].scale, 0.6 / 3, 1e-6);
    assert_near((600 - rescales[1].shift) * rescales[1].scale, 0.6 / 3, 1e-6);
    assert_near(rescales[2].scale, 0, 0);
}

static void gradnorm_evens_out_what_averaging_leaves(void **state) {
    (void)state;
    GradientSummary summaries[2] = {0};
    BalanceState memory = {0};
    Rescale rescales[2];
    summarise(summaries);
    balance_gradients(BALANCE_AVERAGE, &memory, summaries, 2, rescales);
    assert_true(rescales[0].scale == 0.5F && rescales[1].scale == 0.5F && rescales[0].shift == 0);
    for (int step = 0; step < 1000; step++)
        balance_gradients(BALANCE_GRADNORM, &memory, summaries, 2, rescales);
    assert_near(rescales[0].scale / rescales[1].scale, 100, 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(normalising_takes_the_mean_and_divides_by_the_range),
        cmocka_unit_test(gradnorm_evens_out_what_averaging_leaves)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
