#include "dse/study/workload_runner.h"
#include "tests/support/simulation.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

static void assert_samples_agree_with_full_runs(const Model *model) {
    Space space = {.base = design_default()};
    Error error;
    const char *axes[] = {"rob_size=32,128", "branch_predictor=local,tage_sc_l",
                          "l2.size=64KiB,256KiB,2MiB"};
    for (size_t i = 0; i < COUNT_OF(axes); i++)
        assert_ok(space_vary(&space, axes[i], &error), &error);
    Workload workload = {
        .path = synthetic_trace("t", 1, 180000, 0, NULL), .skip = 700, .warmup = 9000};
    assert_ok(workloads_check(&workload, 1, NULL, NULL, &error), &error);
    Study study = {.space = &space,
                   .workloads = &workload,
                   .workload_count = 1,
                   .model = model,
                   .mode = MODE_SAMPLED};
    WorkloadRunner sampled = workload_runner_for(&study, &workload, 1);
    study.mode = MODE_FULL;
    WorkloadRunner full = workload_runner_for(&study, &workload, 1);
    assert_ok(workload_runner_prepare(&sampled, &error), &error);
    assert_true(sampled.shares);

    const uint64_t designs[] = {1, 5, 7, 10};
    for (size_t i = 0; i < COUNT_OF(designs); i++) {
        Metrics got, want;
        assert_ok(workload_runner_run(&sampled, designs[i], 1, &got, &error), &error);
        assert_ok(workload_runner_run(&full, designs[i], 1, &want, &error), &error);
        assert_near(got.of[METRIC_CYCLES], want.of[METRIC_CYCLES], 0.03 * want.of[METRIC_CYCLES]);
        for (Metric metric = METRIC_BRANCH; metric < MAIN_METRICS; metric++)
            assert_near(got.of[metric], want.of[metric], 0.08 * want.of[metric] + 0.2);
    }
    workload_runner_free(&sampled);
}

static void of_a_network_that_was_taught_some_labels(void **state) {
    (void)state;
    Model *model = random_small_model(FEATURES_ALL, LABEL_TIMING | LABEL_MISPREDICT);
    assert_samples_agree_with_full_runs(model);
    model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(of_a_network_that_was_taught_some_labels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
