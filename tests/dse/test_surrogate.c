#include "dse/sweep_surrogate.h"
#include "tests/support/support.h"

#include <stdlib.h>

/* Misses cost more with a small ROB. Their counts follow no order of size or ways. */
static Metrics truth(const Space *space, uint64_t index, const double *counters) {
    Design design = space_design(space, index);
    Statistics events = miss_counts_pick(space, index, counters);
    events.instructions = 1000;
    Metrics metrics = metrics_of(&events);
    metrics.of[METRIC_CYCLES] = 1.0 / design.fetch_width + 0.012 * metrics.of[METRIC_BRANCH] +
                                0.01 * metrics.of[METRIC_L1I] +
                                4.0 * metrics.of[METRIC_L2] / (design.rob_size + 40);
    return metrics;
}

static void a_few_hundred_designs_give_the_papers_space(void **state) {
    (void)state;
    enum { KNOWN = 300 };
    Space space = {.base = design_default()};
    Error error;
    assert_ok(space_load(SOURCE_FILE("configs/space.yaml"), &space, &error), &error);
    assert_int_equal(miss_counts_size(&space), 4 + 16 + 20 + 12);
    Random random = {9};
    double counters[52];
    for (size_t i = 0; i < COUNT_OF(counters); i++)
        counters[i] = 20 * random_uniform(&random);
    uint64_t designs[2 * KNOWN];
    assert_int_equal(space_sample(&space, &random, designs, 2 * KNOWN), 2 * KNOWN);
    Metrics *known = calloc(space_size(&space), sizeof *known);
    assert_non_null(known);
    for (size_t i = 0; i < KNOWN; i++)
        known[designs[i]] = truth(&space, designs[i], counters);

    SweepSurrogate *surrogate =
        sweep_surrogate_fit(&space, counters, designs, KNOWN, known, 1, &error);
    assert_ok(surrogate, &error);
    for (size_t i = KNOWN; i < 2 * KNOWN; i++) {
        Metrics got = sweep_surrogate_estimate(surrogate, designs[i]);
        Metrics want = truth(&space, designs[i], counters);
        assert_near(got.of[METRIC_CYCLES], want.of[METRIC_CYCLES], 0.02 * want.of[METRIC_CYCLES]);
        assert_near(got.of[METRIC_L1D], want.of[METRIC_L1D], 0.1);
    }
    sweep_surrogate_free(surrogate);
    free(known);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_few_hundred_designs_give_the_papers_space),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
