#include "attention/parts/event_head.h"
#include "base/random.h"
#include "tests/support/support.h"

static double cross_entropy(const EventWeights *weights, EventKind kind, const EventInputs *inputs,
                            int true_class) {
    EventPass pass;
    event_head_forward(weights, kind, inputs, &pass);
    return -log((double)pass.chances[true_class]);
}

static void gradients_are_the_slopes_of_the_loss(void **state) {
    (void)state;
    const float step = 1e-3F;
    for (int kind = 0; kind < EVENT_KINDS; kind++) {
        Random random = {(uint64_t)kind};
        EventWeights weights, gradients = {0};
        float *flat = (float *)&weights, *slopes = (float *)&gradients;
        for (size_t i = 0; i < sizeof weights / sizeof(float); i++)
            flat[i] = 0.3F * (float)random_normal(&random);
        EventInputs inputs = {.own_class = 0};
        for (int i = 0; i < EVENT_INPUTS; i++)
            inputs.values[i] = (int8_t)(i % 3 ? (int)random_below(&random, 200) - 100 : 0);
        EventPass pass;
        event_head_forward(&weights, kind, &inputs, &pass);
        event_head_backward(&weights, &inputs, &pass, 1, &gradients);
        double total = 0;
        for (size_t i = 0; i < sizeof weights / sizeof(float); i++) {
            float kept = flat[i];
            flat[i] = kept + step;
            double above = cross_entropy(&weights, kind, &inputs, 1);
            flat[i] = kept - step;
            double slope = (above - cross_entropy(&weights, kind, &inputs, 1)) / (2 * step);
            flat[i] = kept;
            if (fabs(slope - slopes[i]) > 5e-3)
                fail_msg("weight %zu: %g, but the slope is %g", i, slopes[i], slope);
            total += fabs(slope);
        }
        assert_true(total > 10);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(gradients_are_the_slopes_of_the_loss)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
