#include "functrace/isa/aarch64/access_size.h"
#include "tests/support/support.h"

static void each_kind_of_access_has_its_size(void **state) {
    (void)state;
    static const uint32_t cases[][2] = {
        {0x39400020, 1},  /* ldrb w0, [x1] */
        {0x78a26820, 2},  /* ldrsh x0, [x1, x2] */
        {0xb9800020, 4},  /* ldrsw x0, [x1] */
        {0xf8008420, 8},  /* str x0, [x1], #8 */
        {0x3d400020, 1},  /* ldr b0, [x1] */
        {0x3c801020, 16}, /* stur q0, [x1, #1] */
        {0x5c000000, 8},  /* ldr d0, . */
        {0x9c000000, 16}, /* ldr q0, . */
        {0x98000000, 4},  /* ldrsw x0, . */
        {0xf9800000, 8},  /* prfm pldl1keep, [x0] */
        {0x29400440, 8},  /* ldp w0, w1, [x2] */
        {0x69400440, 8},  /* ldpsw x0, x1, [x2] */
        {0xa9bf07e0, 16}, /* stp x0, x1, [sp, #-16]! */
        {0x2d400440, 8},  /* ldp s0, s1, [x2] */
        {0xad000440, 32}, /* stp q0, q1, [x2] */
        {0x085ffc20, 1},  /* ldaxrb w0, [x1] */
        {0xc89ffc20, 8},  /* stlr x0, [x1] */
        {0xc87f0440, 16}, /* ldxp x0, x1, [x2] */
        {0x887f0440, 8},  /* ldxp w0, w1, [x2] */
        {0x88a07c41, 4},  /* cas w0, w1, [x2] */
        {0x48207c82, 16}, /* casp x0, x1, x2, x3, [x4] */
        {0x78200041, 2},  /* ldaddh w0, w1, [x2] */
        {0x0c407000, 8},  /* ld1 {v0.8b}, [x0] */
        {0x4c006000, 48}, /* st1 {v0.16b-v2.16b}, [x0] */
        {0x4cdf0800, 64}, /* ld4 {v0.4s-v3.4s}, [x0], #64 */
        {0x4d408400, 8},  /* ld1 {v0.d}[1], [x0] */
        {0x0d006800, 6},  /* st3 {v0.h-v2.h}[1], [x0] */
        {0x4d60c800, 8},  /* ld2r {v0.4s, v1.4s}, [x0] */
        {0xd50b7420, 64}, /* dc zva, x0 */
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (access_size(cases[i][0]) != cases[i][1])
            fail_msg("%08x has size %u", cases[i][0], access_size(cases[i][0]));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kind_of_access_has_its_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
