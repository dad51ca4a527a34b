#include "base/adamw.h"
#include "calibrate/surrogate.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>

enum { MEASUREMENTS = 3, ROWS = 4 };

static const float slopes[ROWS] = {1, -0.5F, 2, 0.7F};

static Surrogate *random_surrogate(void) {
    Knobs knobs = {.count = 3, .knobs = {{.is_latency = true}}};
    Random random = {1};
    Error error;
    Surrogate *surrogate = surrogate_create(&knobs, MEASUREMENTS, &random, &error);
    assert_ok(surrogate, &error);
    for (size_t i = 0; i < surrogate->weight_count; i++)
        surrogate->weights[i] = 0.3F * (float)random_normal(&random);
    for (size_t i = 0; i < (size_t)MEASUREMENTS * SURROGATE_FEATURES; i++)
        surrogate->features[i] = 0.5F * (float)random_normal(&random);
    surrogate->rows = ROWS;
    for (size_t row = 0; row < ROWS; row++)
        surrogate->which[row] = row % MEASUREMENTS;
    for (size_t i = 0; i < ROWS * knobs.count; i++)
        surrogate->steps[i] = (float)random_normal(&random);
    return surrogate;
}

static double loss(Surrogate *surrogate) {
    surrogate_forward(surrogate);
    double sum = 0;
    for (int row = 0; row < ROWS; row++)
        sum += slopes[row] * surrogate->outputs[row];
    return sum;
}

static void check_gradients(Surrogate *surrogate, float *values, const float *gradients,
                            size_t count) {
    const float step = 0.01F;
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        float kept = values[i];
        values[i] = kept + step;
        double above = loss(surrogate);
        values[i] = kept - step;
        double below = loss(surrogate);
        values[i] = kept;
        assert_near(gradients[i], (above - below) / (2 * step), 1e-4 + 2e-3 * fabsf(gradients[i]));
        total += fabsf(gradients[i]);
    }
    assert_true(total / (double)count > 5e-3);
}

static void weight_gradients_match_differences(void **state) {
    (void)state;
    Surrogate *surrogate = random_surrogate();
    for (int twice = 0; twice < 2; twice++) {
        surrogate_forward(surrogate);
        surrogate_backward_weights(surrogate, slopes);
    }
    check_gradients(surrogate, surrogate->weights, surrogate->gradients, surrogate->weight_count);
    surrogate_free(surrogate);
}

static void step_gradients_match_differences(void **state) {
    (void)state;
    Surrogate *surrogate = random_surrogate();
    surrogate_forward(surrogate);
    surrogate_backward_steps(surrogate, slopes);
    check_gradients(surrogate, surrogate->steps, surrogate->step_gradients,
                    ROWS * surrogate->parameters);
    surrogate_free(surrogate);
}

static void it_is_exact_at_the_anchor(void **state) {
    (void)state;
    Surrogate *surrogate = random_surrogate();
    memset(surrogate->steps, 0, ROWS * surrogate->parameters * sizeof(float));
    assert_near(loss(surrogate), 0, 1e-7);
    surrogate_free(surrogate);
}

/* Measurement m spends 70% of its cycles on latency m, and the rest on nothing that moves. Draws a
 * batch, and returns the mean error on it. */
static double error_on_new_tables(Surrogate *surrogate, Random *random, float *misses) {
    surrogate->rows = SURROGATE_BATCH;
    for (size_t i = 0; i < SURROGATE_BATCH * surrogate->parameters; i++)
        surrogate->steps[i] = 0.5F * (float)random_normal(random);
    for (size_t row = 0; row < SURROGATE_BATCH; row++)
        surrogate->which[row] = row % MEASUREMENTS;
    surrogate_forward(surrogate);
    double sum = 0;
    for (size_t row = 0; row < SURROGATE_BATCH; row++) {
        float step = surrogate->steps[row * surrogate->parameters + surrogate->which[row]];
        misses[row] = surrogate->outputs[row] - logf(0.3F + 0.7F * expf(step));
        sum += fabsf(misses[row]);
    }
    return sum / SURROGATE_BATCH;
}

static void it_learns_which_latency_each_measurement_waits_for(void **state) {
    (void)state;
    Knobs knobs = {.count = MEASUREMENTS};
    for (size_t i = 0; i < knobs.count; i++)
        knobs.knobs[i].is_latency = true;
    Random random = {1};
    Error error;
    Surrogate *surrogate = surrogate_create(&knobs, MEASUREMENTS, &random, &error);
    assert_ok(surrogate, &error);
    size_t count = surrogate->weight_count;
    float *moments = calloc(2 * count, sizeof *moments), misses[SURROGATE_BATCH];
    assert_true(error_on_new_tables(surrogate, &random, misses) > 0.2);
    for (uint64_t step = 1; step <= 300; step++) {
        error_on_new_tables(surrogate, &random, misses);
        surrogate_backward_weights(surrogate, misses);
        adamw_update((AdamStep){step, 0.03F, 0}, count, surrogate->gradients, moments,
                     moments + count, surrogate->weights);
    }
    assert_true(error_on_new_tables(surrogate, &random, misses) < 0.02);
    free(moments);
    surrogate_free(surrogate);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(weight_gradients_match_differences),
        cmocka_unit_test(step_gradients_match_differences),
        cmocka_unit_test(it_is_exact_at_the_anchor),
        cmocka_unit_test(it_learns_which_latency_each_measurement_waits_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
