/* Which values a wrong path and the right one are known to share. */
#include "tests/uarch/programs.h"
#include "uarch/core/shared/names.h"

#define CALL 0x94000010U
#define RETURN 0xd65f03c0U
#define PUSH_19_20 0xa9bf53f3U
#define POP_19_20 0xa8c153f3U
#define LDR_SP(t, slot) (LDR(t, 31) | (slot) << 10)
#define STR_SP(t, slot) (STR(t, 31) | (slot) << 10)

/* The name of the last instruction of a path. */
#define LAST_NAME(...) last_name((const uint32_t[]){__VA_ARGS__, 0})

static Name last_name(const uint32_t *insns) {
    Program program = program_begin(16);
    Names names = {0};
    NamedMemory memory;
    named_memory_clear(&memory);
    Name name = 0;
    for (; *insns; insns++) {
        const Site *site = program.rows[emit(&program, *insns)].site;
        name = name_through_memory(&names, &memory, site, name_base(&names, site));
    }
    program_free(&program);
    return name;
}

static void only_an_instructions_own_operands_name_it(void **state) {
    (void)state;
    assert_int_equal(LAST_NAME(ADD(3, 3), LDR(1, 2)), LAST_NAME(LDR(1, 2)));
    assert_int_not_equal(LAST_NAME(ADD(2, 2), LDR(1, 2)), LAST_NAME(LDR(1, 2)));
}

static void a_load_tells_of_the_store_that_it_reads(void **state) {
    (void)state;
    Name untouched = LAST_NAME(LDR(1, 2), LDR(3, 1));
    assert_int_not_equal(LAST_NAME(STR(4, 2), LDR(1, 2), LDR(3, 1)), untouched);
    assert_int_equal(LAST_NAME(STR(4, 5), LDR(1, 2), LDR(3, 1)), untouched);
}

static void a_call_keeps_what_it_saves_and_restores(void **state) {
    (void)state;
    assert_int_equal(LAST_NAME(CALL, PUSH_19_20, ADD(19, 0), POP_19_20, RETURN, LDR(1, 19)),
                     LAST_NAME(LDR(1, 19)));
    assert_int_equal(LAST_NAME(CALL, PUSH_19_20, POP_19_20, RETURN, LDR_SP(1, 2)),
                     LAST_NAME(LDR_SP(1, 2)));
    assert_int_not_equal(LAST_NAME(CALL, ADD(19, 0), RETURN, LDR(1, 19)), LAST_NAME(LDR(1, 19)));
}

static void a_spilled_register_returns_only_from_its_own_slot(void **state) {
    (void)state;
    Name unspilled = LAST_NAME(LDR(1, 5));
    assert_int_equal(LAST_NAME(STR_SP(5, 1), ADD(5, 0), LDR_SP(5, 1), LDR(1, 5)), unspilled);
    assert_int_not_equal(LAST_NAME(STR_SP(5, 1), ADD(5, 0), LDR_SP(5, 2), LDR(1, 5)), unspilled);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_an_instructions_own_operands_name_it),
        cmocka_unit_test(a_load_tells_of_the_store_that_it_reads),
        cmocka_unit_test(a_call_keeps_what_it_saves_and_restores),
        cmocka_unit_test(a_spilled_register_returns_only_from_its_own_slot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
