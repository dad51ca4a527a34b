#include "tests/uarch/branches.h"

static void decode_redirects_a_jump_that_the_btb_lacks(void **state) {
    (void)state;
    BranchUnit *unit = new_unit(PREDICTOR_LOCAL);
    Site jump = branch_at(0x1000, CLASS_JUMP, 0x100);
    Site rival = branch_at(0x1000 + 4 * 4096, CLASS_JUMP, 0x200);
    BranchPrediction first = run_branch(unit, &jump, 0x1100);
    assert_true(first.redirected && !first.taken && !first.mispredicted);
    assert_true(branch_was_wrong(first));
    assert_false(branch_was_wrong(run_branch(unit, &jump, 0x1100)));
    assert_true(branch_warm(unit, &rival, next_of(&rival, true)));
    assert_true(run_branch(unit, &jump, 0x1100).redirected);
    branch_unit_free(unit);
}

static void the_return_stack_holds_sixteen(void **state) {
    (void)state;
    BranchUnit *unit = new_unit(PREDICTOR_LOCAL);
    Site back = branch_at(0x9000, CLASS_RETURN, 0);
    for (uint64_t depth = 1; depth <= 20; depth++) {
        Site call = branch_at(0x100 * depth, CLASS_CALL, 0x100);
        run_branch(unit, &call, next_of(&call, true));
    }
    for (uint64_t depth = 20; depth >= 1; depth--)
        assert_int_equal(run_branch(unit, &back, 0x100 * depth + 4).mispredicted, depth <= 4);
    branch_unit_free(unit);
}

static void an_indirect_jump_is_told_by_its_path(void **state) {
    (void)state;
    BranchUnit *unit = new_unit(PREDICTOR_LOCAL);
    Site jump = branch_at(0x1000, CLASS_JUMP_INDIRECT, 0);
    static const uint64_t targets[] = {0x2010, 0x2124, 0x2010, 0x2248, 0x23f0};
    for (size_t i = 0; i < 100; i++) {
        bool wrong = run_branch(unit, &jump, targets[i % COUNT_OF(targets)]).mispredicted;
        assert_true(i < 5 ? wrong : i < 25 || !wrong);
    }
    branch_unit_free(unit);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decode_redirects_a_jump_that_the_btb_lacks),
        cmocka_unit_test(the_return_stack_holds_sixteen),
        cmocka_unit_test(an_indirect_jump_is_told_by_its_path),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
