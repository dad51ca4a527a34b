#include "base/random.h"
#include "simulate/sampling/regression.h"
#include "tests/support/support.h"

static Regression regression, other;

static Evidence random_evidence(Random *random) {
    Evidence evidence = {.guess = {.instructions = 1000, .cycles = 1000}};
    for (int i = 0; i < 3; i++)
        evidence.inputs[i] = 1000 * random_uniform(random);
    return evidence;
}

static Statistics answer_to(const Evidence *evidence, double noise) {
    return (Statistics){.counts[METRIC_CYCLES] =
                            1000 + 2 * evidence->inputs[0] - evidence->inputs[1] + noise,
                        .counts[METRIC_L2] = evidence->inputs[2] / 10};
}

static void teach(Regression *pupil, int slices, double noise) {
    Random random = {1};
    regression_init(pupil);
    for (int i = 0; i < slices; i++) {
        Evidence evidence = random_evidence(&random);
        Statistics answer = answer_to(&evidence, noise * random_normal(&random));
        regression_learn(pupil, &evidence, &answer);
    }
}

static void it_finds_a_linear_rule_for_each_statistic(void **state) {
    (void)state;
    teach(&regression, 500, 0);
    Evidence evidence = random_evidence(&(Random){2});
    Statistics predicted = regression_predict(&regression, &evidence);
    assert_near(predicted.cycles, answer_to(&evidence, 0).cycles, 2);
    assert_near(predicted.counts[METRIC_L2], evidence.inputs[2] / 10, 0.2);
}

static void leaving_a_slice_out_equals_never_learning_it(void **state) {
    (void)state;
    teach(&regression, 10, 50);
    teach(&other, 10, 50);
    Evidence evidence = random_evidence(&(Random){2});
    Statistics answer = answer_to(&evidence, 300);
    regression_learn(&regression, &evidence, &answer);
    assert_near(regression_predict_without(&regression, &evidence, &answer).cycles,
                regression_predict(&other, &evidence).cycles, 1e-6);
}

static void an_input_seen_once_is_doubted_and_not_yet_used(void **state) {
    (void)state;
    teach(&regression, 100, 0);
    Evidence evidence = random_evidence(&(Random){2});
    assert_true(regression_doubt(&regression, &evidence) < 0.1);
    evidence.inputs[7] = 1000;
    Statistics answer = answer_to(&evidence, 500);
    regression_learn(&regression, &evidence, &answer);
    assert_true(regression_doubt(&regression, &evidence) > 10);
    assert_near(regression.coefficients[7].cycles, 0, 0);
    regression_learn(&regression, &evidence, &answer);
    assert_true(regression_doubt(&regression, &evidence) < 1);
    assert_near(regression.coefficients[7].cycles, 0.5, 0.05);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_a_linear_rule_for_each_statistic),
        cmocka_unit_test(leaving_a_slice_out_equals_never_learning_it),
        cmocka_unit_test(an_input_seen_once_is_doubted_and_not_yet_used),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
