#include "simulate/sampling/staleness.h"
#include "tests/support/support.h"

static const Statistics SLICE = {.instructions = 2000,
                                 .counts = {[METRIC_CYCLES] = 1000, [METRIC_BRANCH] = 20},
                                 .stack = {[CAUSE_BASE] = 800, [CAUSE_BRANCH] = 200}};

static Statistics corrected_by(const uint64_t *fresh, size_t count, double *variance) {
    Staleness staleness = {0};
    for (size_t i = 0; i < count; i++)
        staleness_note(&staleness, 1000, fresh[i]);
    Statistics slice = SLICE;
    staleness_correct(&staleness, &slice);
    assert_near(slice.stack[CAUSE_BASE] + slice.stack[CAUSE_BRANCH], slice.cycles, 1e-6);
    *variance = staleness_variance(&staleness, &slice);
    return slice;
}

static void probes_that_agree_take_out_their_whole_share(void **state) {
    (void)state;
    double variance;
    Statistics slice = corrected_by((uint64_t[]){900, 900, 900}, 3, &variance);
    assert_near(slice.counts[METRIC_BRANCH], 18, 1e-6);
    assert_near(slice.cycles, 960, 1e-6);
    assert_near(variance, 0, 1e-6);
}

static void probes_that_disagree_take_less_and_widen_the_error(void **state) {
    (void)state;
    double variance;
    Statistics slice = corrected_by((uint64_t[]){1000, 700, 1000}, 3, &variance);
    assert_true(slice.cycles > 975 && slice.cycles < 995);
    assert_true(variance > 100);
}

static void too_few_probes_or_a_better_copy_change_nothing(void **state) {
    (void)state;
    double variance;
    assert_near(corrected_by((uint64_t[]){500, 500}, 2, &variance).cycles, 1000, 1e-9);
    assert_near(corrected_by((uint64_t[]){1100, 1100, 1100}, 3, &variance).cycles, 1000, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(probes_that_agree_take_out_their_whole_share),
        cmocka_unit_test(probes_that_disagree_take_less_and_widen_the_error),
        cmocka_unit_test(too_few_probes_or_a_better_copy_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
