/* Programs built with an older tao.h have these numbers compiled in, so none may ever change. */
#include "tao.h"
#include "tests/support/support.h"

#include <stdio.h>

#define assert_field(Type, field, offset) assert_int_equal(offsetof(Type, field), offset)

static void structs_keep_their_layout(void **state) {
    (void)state;
    if (sizeof(void *) != 8)
        skip();
    assert_int_equal(sizeof(TaoError), 772);
    assert_field(TaoError, message, 4);

    assert_int_equal(sizeof(TaoStatistics), 176);
    assert_field(TaoStatistics, cpi, 16);
    assert_field(TaoStatistics, tlb_mpki, 56);
    assert_field(TaoStatistics, cpi_stack.memory, 104);
    assert_field(TaoStatistics, l3_cpi, 120);

    assert_int_equal(sizeof(TaoOptions), 208);
    assert_field(TaoOptions, mode, 32);
    assert_field(TaoOptions, seed, 48);
    assert_field(TaoOptions, context, 72);

    assert_int_equal(sizeof(TaoResult), 344);
    assert_field(TaoResult, mode, 176);
    assert_field(TaoResult, sampling_error, 208);
    assert_field(TaoResult, isa, 216);
    assert_field(TaoResult, exit_signal, 228);

    assert_int_equal(sizeof(TaoEncodedInstruction), 48);
    assert_field(TaoEncodedInstruction, size2, 28);
    assert_field(TaoEncodedInstruction, length, 47);

    assert_int_equal(sizeof(TaoInstruction), 24);
    assert_field(TaoInstruction, encoding, 16);
}

static void constants_keep_their_values(void **state) {
    (void)state;
    const int modes[] = {TAO_MODE_AUTO, TAO_MODE_FULL, TAO_MODE_SAMPLED, TAO_MODE_REFERENCE};
    const int codes[] = {TAO_ERROR_FAILED, TAO_ERROR_MISUSE, TAO_ERROR_STOPPED};
    const int isas[] = {TAO_ISA_AARCH64, TAO_ISA_X86_64, TAO_ISA_RISCV64, TAO_ISA_UNKNOWN};
    for (size_t i = 0; i < COUNT_OF(isas); i++)
        assert_int_equal(isas[i], i);
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        assert_int_equal(modes[i], i);
    for (size_t i = 0; i < COUNT_OF(codes); i++)
        assert_int_equal(codes[i], i + 1);
}

static void the_two_forms_of_the_version_agree(void **state) {
    (void)state;
    int number = tao_version_number();
    char text[32];
    snprintf(text, sizeof text, "%d.%d.%d", number / 10000, number / 100 % 100, number % 100);
    assert_string_equal(text, tao_version());
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(structs_keep_their_layout),
        cmocka_unit_test(constants_keep_their_values),
        cmocka_unit_test(the_two_forms_of_the_version_agree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
