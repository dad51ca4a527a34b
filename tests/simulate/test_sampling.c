/* The planner and the estimator on made-up slices, whose true total is known. No linear rule fits
 * them, so the total can be right only if the sample corrects the regression. */
#include "simulate/engine.h"
#include "simulate/sampling/estimator.h"
#include "simulate/sampling/planner.h"
#include "tests/support/support.h"

enum { SLICES = 3000, NEW_PHASE_AT = 2000 };

typedef struct Trial {
    double error, claimed; /* as shares of the true cycles */
    int reached[DETAIL_COUNT];
    int soon_after_change; /* slices that reached the network */
} Trial;

static Sample make_slice(Random *program, int index, Statistics *core, Statistics *network) {
    Sample sample = {.rows = SLICE_ROWS, .weight = 1, .phase = index >= NEW_PHASE_AT};
    sample.code[sample.phase ? 40 : 3] = SLICE_ROWS;
    double misses = floor(30 * pow(random_uniform(program), 3));
    sample.counters = (WarmCounters){.microops = SLICE_ROWS, .l2_misses = (uint64_t)misses};
    double cycles = 900 + 700 * sample.phase + 3 * misses * misses + 200 * random_uniform(program);
    *core = (Statistics){.instructions = SLICE_ROWS, .cycles = cycles, .stack = {cycles}};
    *network = *core;
    statistics_set_cycles(network, cycles * (1.1 + 0.1 * random_uniform(program)));
    return sample;
}

static Trial run_trial_keeping(double correction, double tolerance, uint64_t seed) {
    static Planner planner;
    planner_init(&planner, tolerance, correction, (uint64_t)SLICES * SLICE_ROWS, seed);
    Error error;
    Listener listener = {0};
    Intervals intervals;
    intervals_init(&intervals, 0, DEFAULT_INTERVAL, &listener);
    Estimator *estimator = estimator_create(&intervals, &error);
    Trial trial = {0};
    Random program = {7};
    double truth = 0;
    for (int i = 0; i < SLICES; i++) {
        Statistics core, network;
        Sample sample = make_slice(&program, i, &core, &network);
        truth += network.cycles;
        if (planner_wants_core(&planner, &sample, false, &sample.chance[DETAIL_CORE])) {
            sample.detail = DETAIL_CORE;
            sample.answer[DETAIL_CORE] = core;
        }
        planner_review(&planner, &sample);
        if (sample.detail == DETAIL_NETWORK) {
            sample.answer[DETAIL_NETWORK] = network;
            planner_learn(&planner, &sample);
            trial.soon_after_change += i >= NEW_PHASE_AT && i < NEW_PHASE_AT + 2;
        }
        trial.reached[sample.detail]++;
        assert_ok(estimator_add(estimator, &sample, &error), &error);
    }
    assert_ok(estimator_flush(estimator, &error) && intervals_close(&intervals, &error), &error);
    trial.error = intervals.predicted.cycles / truth - 1;
    trial.claimed = DEVIATIONS_FOR_90 * sqrt(estimator_variance(estimator)) / truth;
    estimator_free(estimator);
    return trial;
}

static Trial run_trial(double tolerance, uint64_t seed) {
    return run_trial_keeping(1, tolerance, seed);
}

static void the_total_is_unbiased_and_its_range_is_honest(void **state) {
    (void)state;
    enum { TRIALS = 40 };
    double mean = 0, square = 0, claimed = 0;
    int inside = 0;
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        Trial trial = run_trial(0.01, seed);
        mean += trial.error / TRIALS;
        square += trial.error * trial.error / TRIALS;
        claimed += trial.claimed / TRIALS;
        inside += fabs(trial.error) <= trial.claimed;
    }
    assert_near(mean, 0, 3 * sqrt(square / TRIALS));
    assert_true(inside >= 0.75 * TRIALS);
    assert_near(claimed, 0.01, 0.004);
    assert_near(claimed / (DEVIATIONS_FOR_90 * sqrt(square)), 1, 0.4);
}

static void a_tighter_tolerance_simulates_more(void **state) {
    (void)state;
    Trial loose = run_trial(0.5, 1), tight = run_trial(0.002, 1);
    assert_true(loose.reached[DETAIL_COUNTERS] > 0.9 * SLICES);
    assert_true(loose.reached[DETAIL_NETWORK] > SLICES / 200); /* the random share */
    assert_true(tight.reached[DETAIL_NETWORK] > 3 * loose.reached[DETAIL_NETWORK]);
    assert_true(tight.claimed < loose.claimed / 3);
}

static void the_network_sees_a_new_phase_at_once(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 3; seed++)
        assert_true(run_trial(0.5, seed).soon_after_change > 0);
}

/* The network here changes much, so the plan is wrong. That costs only variance, and is stated. */
static void a_small_correction_gets_fewer_slices_and_stays_honest(void **state) {
    (void)state;
    enum { TRIALS = 10 };
    int inside = 0;
    double fewer = 0;
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        Trial trial = run_trial_keeping(0.1, 0.05, seed);
        inside += fabs(trial.error) <= trial.claimed;
        fewer += run_trial(0.05, seed).reached[DETAIL_NETWORK] - trial.reached[DETAIL_NETWORK];
    }
    assert_true(inside >= 7);
    assert_true(fewer > 5 * TRIALS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_total_is_unbiased_and_its_range_is_honest),
        cmocka_unit_test(a_tighter_tolerance_simulates_more),
        cmocka_unit_test(the_network_sees_a_new_phase_at_once),
        cmocka_unit_test(a_small_correction_gets_fewer_slices_and_stays_honest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
