#include "base/random.h"
#include "functrace/isa/aarch64/decode.h"
#include "functrace/isa/aarch64/microops.h"
#include "tests/support/registers.h"
#include "tests/support/support.h"

#include <stdio.h>

/* What gem5 24.0 makes of each: the unit, OFFSET+BYTES of the access, and the registers. */
static const struct {
    uint32_t insn;
    const char *assembly, *microops;
} cases[] = {
    {0x8b020020, "add x0, x1, x2", "alu x0 = x1 x2;"},
    {0xf8408c20, "ldr x0, [x1, #8]!", "load x0 = x1; alu x1 = x1;"},
    {0x3ca26820, "str q0, [x1, x2]", "store 0+8 = x1 x2 v0; store 8+8 = x1 x2 v0;"},
    {0xa94107e0, "ldp x0, x1, [sp, #16]", "alu t0 = sp; load 0+16 x0 x1 = t0;"},
    {0xa8c17bfd, "ldp x29, x30, [sp], #16", "load 0+16 x29 x30 = sp; alu sp = sp;"},
    {0xad400440, "ldp q0, q1, [x2]", "alu t0 = x2; load 0+16 v0 = t0; load 16+16 v1 = t0;"},
    {0x29007c40, "stp w0, wzr, [x2]", "alu t0 = x2; store 0+8 = t0 x0;"},
    {0xa9bf7bfd, "stp x29, x30, [sp, #-16]!",
     "alu t0 = sp; store 0+8 = t0 x29; store 8+8 = t0 x30; alu sp = t0;"},
    {0x4cc27024, "ld1 {v4.16b}, [x1], x2",
     "load 0+16 t1 = x1; alu x1 = x1 x2; none v4 v5 = v5 t1;"},
    {0x0c006024, "st1 {v4.8b, v5.8b, v6.8b}, [x1]",
     "none t1 t2 = v4 v5 v6; store 0+16 = x1 t1; store 16+8 = x1 t2;"},
    {0x4d008420, "st1 {v0.d}[1], [x1]", "simd t1 t2 = v0 v1 v2 v3; store 0+8 = x1 t1;"},
    {0x2e227020, "uabdl v0.8h, v1.8b, v2.8b", "simd v0 = v1 v2 v0;"},
    {0x6e62fc20, "fdiv v0.2d, v1.2d, v2.2d", "simd v0 = v1 v2;"},
    {0x1e620c20, "fcsel d0, d1, d2, eq", "fp_add v0 = v1 v2 flags;"},
    {0x9e670020, "fmov d0, x1", "fp_misc v0 = x1;"},
    {0xd503233f, "paciasp", "alu x30 = x30 sp;"},
    {0xf9800020, "prfm pldl1keep, [x1]", "prefetch = x1;"},
};

static int split(uint32_t insn, Microop microops[MAX_MICROOPS]) {
    Decoded decoded = decode(insn);
    return aarch64_split(insn, &decoded, GEM5_24, microops);
}

static void add_microop(Line *line, const Microop *microop) {
    static const char *const units[OP_COUNT] = {
        [OP_NONE] = "none",       [OP_INT_ALU] = "alu",      [OP_FP_ADD] = "fp_add",
        [OP_FP_MISC] = "fp_misc", [OP_SIMD] = "simd",        [OP_LOAD] = "load",
        [OP_STORE] = "store",     [OP_PREFETCH] = "prefetch"};
    char part[16];
    snprintf(part, sizeof part, " %d+%d", microop->offset, microop->bytes);
    line_add(line, line->text[0] ? " " : "");
    line_add(line, units[microop->operation] ? units[microop->operation] : "other");
    line_add(line, microop->bytes ? part : "");
    line_add_registers(line, microop->destinations, UOP_DESTINATIONS);
    line_add(line, " =");
    line_add_registers(line, microop->sources, UOP_SOURCES);
    line_add(line, ";");
}

static void instructions_split_as_in_gem5(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Microop microops[MAX_MICROOPS];
        Line line = {{0}};
        for (int j = 0, count = split(cases[i].insn, microops); j < count; j++)
            add_microop(&line, &microops[j]);
        assert_line(&line, cases[i].microops, cases[i].assembly);
    }
}

static unsigned flags_of(uint32_t insn) {
    Microop microops[MAX_MICROOPS];
    split(insn, microops);
    return microops[0].flags;
}

static void ordering_flags_are_those_of_gem5(void **state) {
    (void)state;
    const unsigned barrier = UOP_READ_BARRIER | UOP_WRITE_BARRIER;
    assert_int_equal(flags_of(0xd53bd041), UOP_SERIALIZE_BEFORE);            /* mrs tpidr_el0 */
    assert_int_equal(flags_of(0xd53b4201), 0);                               /* mrs nzcv */
    assert_int_equal(flags_of(0xd503245f), UOP_NON_SPECULATIVE);             /* bti c */
    assert_int_equal(flags_of(0xc8dffc20), barrier);                         /* ldar */
    assert_int_equal(flags_of(0xc801fc62), barrier | UOP_STORE_CONDITIONAL); /* stlxr */
    assert_true(flags_of(0xd4000001) & UOP_TRAP);                            /* svc */
}

static void any_word_splits_within_the_limits(void **state) {
    (void)state;
    Random random = {1};
    for (int i = 0; i < 200000; i++) {
        Microop microops[MAX_MICROOPS];
        int count = split((uint32_t)random_next(&random), microops);
        assert_in_range(count, 1, MAX_MICROOPS);
        for (int j = 0; j < count; j++) {
            assert_true(microops[j].offset + microops[j].bytes <= 64);
            for (int k = 0; k < UOP_SOURCES; k++)
                assert_true(microops[j].sources[k] <= UOP_REG_NEVER_WRITTEN);
            for (int k = 0; k < UOP_DESTINATIONS; k++)
                assert_int_not_equal(microops[j].destinations[k], UOP_REG_NEVER_WRITTEN);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(instructions_split_as_in_gem5),
        cmocka_unit_test(ordering_flags_are_those_of_gem5),
        cmocka_unit_test(any_word_splits_within_the_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
