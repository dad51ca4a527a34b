#include "attention/band.h"
#include "tests/support/support.h"

#include <stdlib.h>

enum { ROWS = 208 };

static Band *random_band(float bias[LAGS]) {
    Error error;
    Random random = {7};
    Band *band = allocate(1, sizeof *band, &error);
    assert_non_null(band);
    for (int d = 0; d < HEAD_WIDTH; d++)
        for (int t = CONTEXT; t < CONTEXT + ROWS; t++) {
            band->query[d][t] = (float)random_normal(&random);
            band->key[d][t] = (float)random_normal(&random);
            band->value[d][t] = (float)random_normal(&random);
            band->d_output[d][t] = (float)random_normal(&random);
        }
    for (int lag = 0; lag < LAGS; lag++)
        bias[lag] = (float)random_normal(&random);
    band->query[0][CONTEXT + 50] = 1000; /* past the clamp */
    return band;
}

static void assert_channels_match(Channels got, Channels expected) {
    for (int d = 0; d < HEAD_WIDTH; d++)
        for (int t = CONTEXT; t < CONTEXT + ROWS; t++)
            assert_near(got[d][t], expected[d][t], 2e-3 + 1e-3 * fabsf(expected[d][t]));
}

static void vector_kernels_match_the_plain_ones(void **state) {
    (void)state;
    float bias[LAGS], expected_d_bias[LAGS] = {0};
    Band *plain = random_band(bias);
    band_forward(CPU_PLAIN, plain, bias, ROWS);
    band_backward(CPU_PLAIN, plain, bias, ROWS, expected_d_bias);
    for (CpuLevel level = CPU_NEON; level < CPU_LEVELS; level++) {
        if (!cpu_has(level))
            continue;
        float d_bias[LAGS] = {0};
        Band *band = random_band(bias);
        band_forward(level, band, bias, ROWS);
        band_backward(level, band, bias, ROWS, d_bias);
        assert_channels_match(band->output, plain->output);
        assert_channels_match(band->d_query, plain->d_query);
        assert_channels_match(band->d_key, plain->d_key);
        assert_channels_match(band->d_value, plain->d_value);
        for (int lag = 0; lag < LAGS; lag++)
            assert_near(d_bias[lag], expected_d_bias[lag], 2e-3);
        free(band);
    }
    free(plain);
}

static void a_row_reaches_itself_and_the_128_after_it(void **state) {
    (void)state;
    Error error;
    const float bias[LAGS] = {0};
    Band *band = allocate(1, sizeof *band, &error);
    assert_non_null(band);
    band->value[3][CONTEXT + 20] = LAGS;
    band_forward(cpu_best(), band, bias, ROWS);
    for (int t = 0; t < ROWS; t++)
        assert_near(band->output[3][CONTEXT + t], t >= 20 && t <= 20 + 128, 1e-5);
    free(band);
}

/* A gradient there would push the score ever further out, and training would diverge. */
static void a_clamped_score_has_no_gradient(void **state) {
    (void)state;
    float bias[LAGS], d_bias[LAGS] = {0};
    Band *band = random_band(bias);
    band->query[0][CONTEXT + 50] = 0;
    bias[7] = bias[8] = 2 * SCORE_LIMIT;
    band_forward(cpu_best(), band, bias, ROWS);
    band_backward(cpu_best(), band, bias, ROWS, d_bias);
    assert_true(d_bias[7] == 0 && d_bias[8] == 0 && d_bias[9] != 0);
    free(band);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(vector_kernels_match_the_plain_ones),
                                       cmocka_unit_test(a_clamped_score_has_no_gradient),
                                       cmocka_unit_test(a_row_reaches_itself_and_the_128_after_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
