#include "base/random.h"
#include "tests/uarch/branches.h"

/* Biased, alternating and random branches, calls and returns. */
static Site next_branch(Random *random, int step, uint64_t *next_pc) {
    int place = step % 8;
    InsnClass insn_class = place == 2   ? CLASS_CALL
                           : place == 6 ? CLASS_RETURN
                                        : CLASS_BRANCH_CONDITIONAL;
    Site site = branch_at(0x1000 + 0x40 * place, insn_class, 0x20);
    bool taken = place == 2 || (place == 4 ? step / 8 % 2 : (int)random_below(random, 8) < place);
    *next_pc = place == 6 ? 0x1084 : next_of(&site, taken);
    return site;
}

static void a_wrong_path_leaves_no_history(void **state) {
    (void)state;
    for (int kind = 0; kind < PREDICTOR_KINDS; kind++) {
        BranchUnit *plain = new_unit(kind);
        BranchUnit *straying = new_unit(kind);
        Random random = {1};
        int wrong_paths = 0;
        for (int step = 0; step < 5000; step++) {
            uint64_t next_pc;
            Site site = next_branch(&random, step, &next_pc);
            BranchPrediction expected = run_branch(plain, &site, next_pc);
            BranchPrediction got = run_branch(straying, &site, next_pc);
            assert_int_equal(got.next_pc, expected.next_pc);
            assert_int_equal(got.confidence, expected.confidence);
            wrong_paths += got.mispredicted;
            for (int guesses = got.mispredicted ? step % 100 : 0; guesses > 0; guesses--) {
                site = next_branch(&random, guesses, &next_pc);
                branch_guess(straying, &site);
            }
        }
        assert_true(wrong_paths > 500);
        branch_unit_free(plain);
        branch_unit_free(straying);
    }
}

static void its_calls_overwrite_the_oldest_return_addresses(void **state) {
    (void)state;
    BranchUnit *unit = new_unit(PREDICTOR_LOCAL);
    Site call = branch_at(0x1000, CLASS_CALL, 0x100);
    Site stray_call = branch_at(0x2000, CLASS_CALL, 0x100);
    Site test = branch_at(0x3004, CLASS_BRANCH_CONDITIONAL, 0x100);
    Site back = branch_at(0x4008, CLASS_RETURN, 0);
    for (int i = 0; i < 16; i++)
        run_branch(unit, &call, 0x1100);
    assert_true(run_branch(unit, &test, 0x3104).mispredicted);
    assert_int_equal(branch_guess(unit, &back).next_pc, 0x1004);
    for (int i = 0; i < 3; i++)
        assert_int_equal(branch_guess(unit, &stray_call).redirected, i == 0);
    for (int i = 0; i < 16; i++)
        assert_int_equal(run_branch(unit, &back, 0x1004).mispredicted, i >= 14);
    assert_false(run_branch(unit, &stray_call, 0x2100).redirected);
    branch_unit_free(unit);
}

static void a_copy_goes_on_alike(void **state) {
    (void)state;
    for (int kind = 0; kind < PREDICTOR_KINDS; kind++) {
        BranchUnit *unit = new_unit(kind);
        BranchUnit *copy = new_unit(kind);
        Random random = {2};
        for (int step = 0; step < 4000; step++) {
            uint64_t next_pc;
            Site site = next_branch(&random, step, &next_pc);
            if (step == 2000)
                branch_unit_copy(copy, unit);
            bool wrong = branch_warm(unit, &site, next_pc);
            if (step >= 2000)
                assert_int_equal(branch_warm(copy, &site, next_pc), wrong);
        }
        branch_unit_free(unit);
        branch_unit_free(copy);
    }
}

static void warming_is_predicting_with_no_delay(void **state) {
    (void)state;
    for (int kind = 0; kind < PREDICTOR_TAGE_SC_L; kind++) {
        BranchUnit *timed = new_unit(kind);
        BranchUnit *warmed = new_unit(kind);
        Random random = {3};
        for (int step = 0; step < 4000; step++) {
            uint64_t next_pc;
            Site site = next_branch(&random, step, &next_pc);
            assert_int_equal(branch_warm(warmed, &site, next_pc),
                             branch_was_wrong(run_branch(timed, &site, next_pc)));
        }
        branch_unit_free(timed);
        branch_unit_free(warmed);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wrong_path_leaves_no_history),
        cmocka_unit_test(its_calls_overwrite_the_oldest_return_addresses),
        cmocka_unit_test(a_copy_goes_on_alike),
        cmocka_unit_test(warming_is_predicting_with_no_delay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
