#include "base/random.h"
#include "dse/strata.h"
#include "tests/support/support.h"

static void a_rare_dear_window_is_sampled_at_its_own_weight(void **state) {
    (void)state;
    enum { WINDOWS = 2000, RARE = 1234 };
    static Window windows[WINDOWS];
    Random random = {4};
    for (uint64_t i = 0; i < WINDOWS; i++) {
        windows[i].first = i * WINDOW_ROWS;
        for (int control = 0; control < CONTROLS; control++)
            windows[i].controls[control].of[METRIC_CYCLES] =
                i == RARE ? 200 : 1 + 0.1 * random_uniform(&random);
    }
    SamplePlan plan;
    strata_plan(windows, WINDOWS, 40, &plan);
    assert_int_equal(plan.count, 40);
    double total = 0, rare = 0;
    for (size_t i = 0; i < plan.count; i++) {
        assert_true(i == 0 || plan.samples[i].first > plan.samples[i - 1].first);
        assert_true(plan.samples[i].weight < 0.1);
        total += plan.samples[i].weight;
        rare += plan.samples[i].first == (uint64_t)RARE * WINDOW_ROWS ? plan.samples[i].weight : 0;
    }
    assert_near(total, 1, 1e-12);
    assert_near(rare, 1.0 / WINDOWS, 1e-15);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rare_dear_window_is_sampled_at_its_own_weight),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
