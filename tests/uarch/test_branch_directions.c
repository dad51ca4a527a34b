#include "base/random.h"
#include "tests/uarch/branches.h"

/* Mispredictions in the last 100 of 400 runs of a loop. */
static int loop_misses(PredictorKind kind, int trips) {
    BranchUnit *unit = new_unit(kind);
    Site site = branch_at(0x1040, CLASS_BRANCH_CONDITIONAL, -64);
    int misses = 0;
    for (int run = 0; run < 400; run++)
        for (int trip = 1; trip <= trips; trip++)
            misses +=
                run_branch(unit, &site, next_of(&site, trip < trips)).mispredicted && run >= 300;
    branch_unit_free(unit);
    return misses;
}

static void each_sees_as_far_as_its_history(void **state) {
    (void)state;
    assert_int_equal(loop_misses(PREDICTOR_LOCAL, 5), 100);
    assert_int_equal(loop_misses(PREDICTOR_BIMODE, 14), 0);
    assert_int_equal(loop_misses(PREDICTOR_BIMODE, 15), 100);
    assert_int_equal(loop_misses(PREDICTOR_TOURNAMENT, 14), 0);
    assert_int_equal(loop_misses(PREDICTOR_TOURNAMENT, 15), 100);
    assert_int_equal(loop_misses(PREDICTOR_TAGE_SC_L, 60), 0);
}

static void only_the_loop_predictor_counts_past_tages_history(void **state) {
    (void)state;
    assert_int_equal(loop_misses(PREDICTOR_TAGE_SC_L, 700), 0);
    assert_int_equal(loop_misses(PREDICTOR_TAGE_SC_L, 1100), 100);
}

/* A short loop among coin tosses, which fill the global history with noise. */
static int misses_in_noise(PredictorKind kind) {
    BranchUnit *unit = new_unit(kind);
    Site loop = branch_at(0x1040, CLASS_BRANCH_CONDITIONAL, -64);
    Site noise = branch_at(0x1010, CLASS_BRANCH_CONDITIONAL, 16);
    Random random = {1};
    int misses = 0;
    for (int i = 0; i < 20000; i++) {
        for (int toss = 0; toss < 13; toss++)
            run_branch(unit, &noise, next_of(&noise, random_next(&random) % 2));
        misses += run_branch(unit, &loop, next_of(&loop, i % 2)).mispredicted && i >= 19000;
    }
    branch_unit_free(unit);
    return misses;
}

static void the_tournament_has_local_history(void **state) {
    (void)state;
    assert_true(misses_in_noise(PREDICTOR_BIMODE) > 400);
    assert_true(misses_in_noise(PREDICTOR_TOURNAMENT) < 300);
}

static void counters_learn_at_commit(void **state) {
    (void)state;
    BranchUnit *unit = new_unit(PREDICTOR_LOCAL);
    Site site = branch_at(0x1040, CLASS_BRANCH_CONDITIONAL, -64);
    for (uint64_t now = 0; now < 20; now++) {
        assert_int_equal(branch_predict(unit, &site, 0x1000, now).mispredicted, now < 11);
        branch_commit_at(unit, now + 10);
    }
    branch_unit_free(unit);
}

static void a_full_queue_learns_its_oldest(void **state) {
    (void)state;
    BranchUnit *unit = new_unit(PREDICTOR_LOCAL);
    Site site = branch_at(0x1040, CLASS_BRANCH_CONDITIONAL, -64);
    int misses = 0;
    for (int i = 0; i < 1000; i++) {
        misses += branch_predict(unit, &site, 0x1000, 0).mispredicted;
        branch_commit_at(unit, UINT64_MAX);
    }
    assert_int_equal(misses, 257);
    branch_unit_free(unit);
}

static void a_weak_counter_is_less_sure(void **state) {
    (void)state;
    BranchUnit *unit = new_unit(PREDICTOR_LOCAL);
    Site site = branch_at(0x1040, CLASS_BRANCH_CONDITIONAL, -64);
    for (int i = 0; i < 4; i++)
        assert_int_equal(run_branch(unit, &site, 0x1000).confidence < 128, i == 1 || i == 2);
    branch_unit_free(unit);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_sees_as_far_as_its_history),
        cmocka_unit_test(only_the_loop_predictor_counts_past_tages_history),
        cmocka_unit_test(the_tournament_has_local_history),
        cmocka_unit_test(counters_learn_at_commit),
        cmocka_unit_test(a_full_queue_learns_its_oldest),
        cmocka_unit_test(a_weak_counter_is_less_sure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
