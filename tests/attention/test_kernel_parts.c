/* Each kernel's products and attention, against plain sums, on inputs chosen to overflow them. */
#include "attention/kernels/kernel.h"
#include "tests/support/support.h"

#include <stdlib.h>

enum { OUTPUTS = 2 * OUTPUT_BLOCK };

static PartRows inputs, got;
static Random generator;

static float normal(void) {
    return (float)random_normal(&generator);
}

/* The worst cases for narrow sums are weights all alike, and a row that lies along them. */
static void choose_layer(size_t count, float weights[][OUTPUTS]) {
    for (size_t i = 0; i < count; i++)
        for (size_t o = 0; o < OUTPUTS; o++) {
            const float alike[] = {
                1, -1, i % 2 ? 1 : -1, i < 2, i == 5, (i & 2) != 0, 0, i < 8 ? -1 : 0};
            weights[i][o] = o < COUNT_OF(alike) ? alike[o] : normal() / 3;
        }
    for (size_t row = 0; row < PART_ROWS; row++) {
        float size = ldexpf(row & 32 ? 1 : -1, (int)random_below(&generator, 41) - 20);
        for (size_t i = 0; i < count; i++)
            inputs.channel[i][row] = size * (row & OUTPUTS ? normal() : weights[i][row % OUTPUTS]);
    }
}

/* In steps of a row's largest input and a layer's largest weight, rounding errs by under 1/60 of
 * each for a byte. A narrow sum's inputs take steps of the whole row's length. */
static void check_products(const Kernel *kernel, size_t count) {
    static float weights[MAX_HIDDEN][OUTPUTS];
    static uint32_t words[ROUNDINGS * MAX_HIDDEN * OUTPUTS];
    choose_layer(count, weights);
    Dense dense =
        dense_pack(kernel->precision, weights[0], NULL, count, OUTPUTS, &(uint32_t *){words});
    double step = kernel->precision == PRECISION_FP32 ? 1e-5 : 1 / 60.0;
    for (size_t rounding = 0; rounding < ROUNDINGS; rounding += 3) {
        kernel->multiply_rows(&dense, rounding, 1, &inputs, &got);
        for (size_t row = 0; row < PART_ROWS; row += 3)
            for (size_t o = 0; o < OUTPUTS; o++) {
                double sum = 0, input_sizes = 0, weight_sizes = 0, largest = 0;
                for (size_t i = 0; i < count; i++) {
                    double input = inputs.channel[i][row];
                    sum += input * weights[i][o];
                    input_sizes += fabs(input);
                    weight_sizes += fabsf(weights[i][o]);
                    largest = fmax(largest, fabs(input));
                }
                assert_true(fabs(got.channel[o][row] - sum) <=
                            step * (1.5 * input_sizes + largest * weight_sizes) + 1e-12);
            }
    }
}

static void products_never_overflow(void **state) {
    (void)state;
    static const size_t counts[] = {8, 16, 24, 32, 64, MAX_HIDDEN};
    for (CpuLevel level = CPU_PLAIN; level < CPU_LEVELS; level++)
        for (size_t i = 0; cpu_has(level) && i < COUNT_OF(counts); i++)
            check_products(kernel_for(level, FEATURES_ALL), counts[i]);
}

/* A row with one input reads a weight back. */
static void the_roundings_average_to_the_weight(void **state) {
    (void)state;
    static float weights[MODEL_WIDTH][OUTPUTS];
    static uint32_t words[ROUNDINGS * MODEL_WIDTH * OUTPUTS];
    choose_layer(MODEL_WIDTH, weights);
    for (size_t i = 0; i < MODEL_WIDTH; i++)
        for (size_t row = 0; row < PART_ROWS; row++)
            inputs.channel[i][row] = i == row;
    for (CpuLevel level = CPU_PLAIN; level < CPU_LEVELS; level++) {
        const Kernel *kernel = kernel_for(level, FEATURES_ALL);
        if (!cpu_has(level) || kernel->precision < PRECISION_INT8)
            continue;
        Dense dense = dense_pack(kernel->precision, weights[0], NULL, MODEL_WIDTH, OUTPUTS,
                                 &(uint32_t *){words});
        float means[MODEL_WIDTH][OUTPUTS] = {0};
        for (size_t rounding = 0; rounding < ROUNDINGS; rounding++) {
            kernel->multiply_rows(&dense, rounding, 1, &inputs, &got);
            for (size_t i = 0; i < MODEL_WIDTH * OUTPUTS; i++)
                means[i / OUTPUTS][i % OUTPUTS] +=
                    got.channel[i % OUTPUTS][i / OUTPUTS] / ROUNDINGS;
        }
        for (size_t i = 0; i < MODEL_WIDTH; i++)
            for (size_t o = 0; o < OUTPUTS; o++)
                assert_true(fabsf(means[i][o] - weights[i][o]) <=
                            dense.units[o / OUTPUT_BLOCK] / ROUNDINGS);
    }
}

/* `worst` and `mean` are in shares of the largest value so far. */
static void check_attention(const float bias[LAGS], double worst, double mean) {
    static Band band;
    static History history;
    _Static_assert((int)PART_ROWS <= PASS_ROWS, "the band holds them");
    for (int d = 0; d < HEAD_WIDTH; d++) {
        memcpy(&band.query[d][CONTEXT], inputs.channel[d], sizeof inputs.channel[d]);
        memcpy(&band.key[d][CONTEXT], inputs.channel[HEAD_WIDTH + d], sizeof inputs.channel[d]);
        memcpy(&band.value[d][CONTEXT], inputs.channel[2 * HEAD_WIDTH + d],
               sizeof inputs.channel[d]);
    }
    band_forward(CPU_PLAIN, &band, bias, PART_ROWS);
    for (CpuLevel level = CPU_PLAIN; level < CPU_LEVELS; level++) {
        if (!cpu_has(level))
            continue;
        const Kernel *kernel = kernel_for(level, FEATURES_ALL);
        uint32_t lags[LAG_TABLE] = {0};
        fold_lags(kernel->precision, bias, lags);
        kernel->attend_rows(lags, &inputs, &history, &got);
        double largest = 0, sum = 0, share = kernel->precision == PRECISION_FP32 ? 1e-3 : 1;
        for (size_t row = 0; row < PART_ROWS; row++) {
            for (int d = 0; d < HEAD_WIDTH; d++)
                largest = fmax(largest, fabsf(band.value[d][CONTEXT + row]));
            for (int d = 0; d < HEAD_WIDTH; d++) {
                double apart = fabsf(got.channel[d][row] - band.output[d][CONTEXT + row]) / largest;
                if (!(apart <= share * worst))
                    fail_msg("%s is off by %g in row %zu", cpu_level_name(level), apart, row);
                sum += apart / (PART_ROWS * HEAD_WIDTH);
            }
        }
        if (sum > share * mean)
            fail_msg("%s is off by %g on average", cpu_level_name(level), sum);
    }
}

static void choose_head(float query, float key, float growth) {
    for (size_t row = 0; row < PART_ROWS; row++)
        for (int i = 0; i < 3 * HEAD_WIDTH; i++)
            inputs.channel[i][row] =
                normal() * (i < HEAD_WIDTH ? query
                                           : powf(growth, (float)row / PART_ROWS - 1) *
                                                 (i < 2 * HEAD_WIDTH ? key : 1));
}

static void attention_agrees_as_ranges_grow(void **state) {
    (void)state;
    float bias[LAGS];
    for (int lag = 0; lag < LAGS; lag++)
        bias[lag] = normal() - log2f(1 + (float)lag);
    choose_head(1, 0.7F, 1);
    check_attention(bias, 0.03, 0.003);
    choose_head(0.001F, 700, 1000);
    check_attention(bias, 0.03, 0.003);
}

static void attention_sees_exactly_the_band(void **state) {
    (void)state;
    choose_head(0, 1, 1);
    for (int only = 0; only < LAGS; only += only == 1 ? CONTEXT - 2 : 1) {
        float bias[LAGS];
        for (int lag = 0; lag < LAGS; lag++)
            bias[lag] = lag == only ? -5 : -30; /* below that of the lags outside */
        check_attention(bias, 0.005, 0.001);
    }
}

/* Every score is past a limit, so every weight and value is as large as it can be. */
static void attention_never_overflows(void **state) {
    (void)state;
    const float bias[LAGS] = {0};
    for (int sign = -1; sign <= 1; sign += 2)
        for (int channels = 1; channels <= HEAD_WIDTH; channels *= 2) {
            for (size_t row = 0; row < PART_ROWS; row++)
                for (int i = 0; i < 3 * HEAD_WIDTH; i++)
                    inputs.channel[i][row] = i < channels     ? (float)sign * (25 + (float)row)
                                             : i < HEAD_WIDTH ? 0
                                                              : 2;
            check_attention(bias, 0.005, 0.002);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products_never_overflow),
        cmocka_unit_test(the_roundings_average_to_the_weight),
        cmocka_unit_test(attention_agrees_as_ranges_grow),
        cmocka_unit_test(attention_sees_exactly_the_band),
        cmocka_unit_test(attention_never_overflows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
