#include "base/random.h"
#include "features/behaviour/locality.h"
#include "features/behaviour/predictability.h"
#include "tests/support/support.h"

/* Long enough for the stamps to be renumbered. */
static void reuse_distances_are_depths_in_an_lru_stack(void **state) {
    (void)state;
    enum { KEYS = 3000 };
    Error error;
    Reuse *reuse = reuse_create(15, &error);
    assert_ok(reuse, &error);
    static uint64_t stack[KEYS];
    uint32_t held = 0;
    Random random = {1};
    for (int i = 0; i < 300000; i++) {
        uint64_t key = 5 * random_below(&random, i % 50 ? 40 : KEYS);
        uint32_t depth = 0;
        while (depth < held && stack[depth] != key)
            depth++;
        uint32_t expected = depth < held ? depth : REUSE_NEVER;
        assert_int_equal(reuse_peek(reuse, key), expected);
        assert_int_equal(reuse_touch(reuse, key), expected);
        held += depth == held;
        memmove(stack + 1, stack, depth * sizeof *stack);
        stack[0] = key;
    }
    reuse_free(reuse);
}

static void a_stream_shows_its_stride_and_then_its_order(void **state) {
    (void)state;
    enum { LINES = 1000, LAST = 3 * 64 * (LINES - 1) };
    Error error;
    Locality *locality = locality_create(&error);
    assert_ok(locality, &error);
    for (int pass = 0; pass < 2; pass++) {
        RowBehaviour row;
        for (uint64_t offset = 0; offset <= LAST; offset += LAST / (LINES - 1)) {
            row = (RowBehaviour){{0}};
            locality_pass(locality, 0x400, 0x100000 + offset, row.values);
        }
        assert_int_equal(row.values[BEHAVIOUR_LINE_REUSE], pass ? reuse_code(LINES - 1) : 127);
        assert_int_equal(row.values[BEHAVIOUR_STRIDE], signed_code(192, 4));
        assert_int_equal(row.values[BEHAVIOUR_STRIDE_REPEATS], 96);
        assert_int_equal(row.values[BEHAVIOUR_STEP_IN_PAGE], 32);
        assert_int_equal(row.values[BEHAVIOUR_FRESHNESS], BEHAVIOUR_UNIT);
        assert_int_equal(row.values[BEHAVIOUR_BELOW], 127);
        assert_true(row.values[BEHAVIOUR_STEP_FORESEEN] > 0);
        assert_int_equal(row.values[BEHAVIOUR_SUCCESSION] > 0, pass);
    }
    locality_free(locality);
}

static void only_long_histories_foresee_the_end_of_a_loop(void **state) {
    (void)state;
    Error error;
    Predictability *predictability = predictability_create(&error);
    assert_ok(predictability, &error);
    Site site = {.pc = 0x400, .decoded = {.insn_class = CLASS_BRANCH_CONDITIONAL}};
    RowBehaviour row;
    for (int i = 1; i <= 20 * 30; i++) {
        row = (RowBehaviour){{0}};
        predictability_pass(predictability, &site, i % 20, 0, row.values);
    }
    assert_true(row.values[BEHAVIOUR_BIAS] < -48);
    assert_true(row.values[BEHAVIOUR_LOOP] > 0);
    assert_true(row.values[BEHAVIOUR_LOCAL_HISTORY] < 0);
    for (int length = 0; length < BRANCH_HISTORIES; length++)
        assert_int_equal(row.values[BEHAVIOUR_HISTORY + length] > 0, length >= 3);
    predictability_free(predictability);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reuse_distances_are_depths_in_an_lru_stack),
        cmocka_unit_test(a_stream_shows_its_stride_and_then_its_order),
        cmocka_unit_test(only_long_histories_foresee_the_end_of_a_loop)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
