#include "functrace/isa/aarch64/decode.h"
#include "functrace/isa/aarch64/disassemble.h"
#include "tests/support/registers.h"
#include "tests/support/support.h"

/* llvm-mc made the encodings. */
static const struct {
    uint32_t insn;
    const char *assembly, *meaning;
} cases[] = {
    {0xeb02003f, "cmp x1, x2", "cmp int_alu: flags = x1 x2"},
    {0x7200007f, "tst w3, #1", "ands_imm int_alu: flags = x3"},
    {0xd37df020, "lsl x0, x1, #3", "ubfm int_alu: x0 = x1"},
    {0xf2a00024, "movk x4, #1, lsl #16", "movk int_alu: x4 = x4"},
    {0xb37c0c20, "bfi x0, x1, #4, #4", "bfm int_alu: x0 = x0 x1"},
    {0x910043ff, "add sp, sp, #16", "add_imm int_alu: sp = sp"},
    {0xaa1f03e0, "mov x0, xzr", "mov int_alu: x0 ="},
    {0x9a010020, "adc x0, x1, x1", "adc int_alu: x0 = x1 flags"},
    {0xfa431820, "ccmp x1, #3, #0, ne", "ccmp_imm int_alu: flags = x1 flags"},
    {0x1a9f17e0, "cset w0, eq", "csinc int_alu: x0 = flags"},
    {0x9b028c20, "msub x0, x1, x2, x3", "msub int_multiply: x0 = x1 x2 x3"},
    {0x1ac20c20, "sdiv w0, w1, w2", "sdiv int_divide: x0 = x1 x2"},
    {0xd65f03c0, "ret", "ret return: = x30"},
    {0xd63f0060, "blr x3", "blr call_indirect: x30 = x3"},
    {0xd61f0200, "br x16", "br jump_indirect: = x16"},
    {0xd4000001, "svc #0", "svc syscall: x0 = x0 x8"},
    {0xd503201f, "nop", "nop nop: ="},
    {0xd5033bbf, "dmb ish", "dmb barrier: ="},
    {0xd50b7423, "dc zva, x3", "dc_zva store: = x3"},
    {0xd53bd041, "mrs x1, tpidr_el0", "mrs_tpidr system: x1 ="},
    {0xf8408420, "ldr x0, [x1], #8", "ldr_post load: x0 x1 = x1"},
    {0x38e26be0, "ldrsb w0, [sp, x2]", "ldrs_index load: x0 = sp x2"},
    {0xf81f0fff, "str xzr, [sp, #-16]!", "str_pre store: sp = sp"},
    {0xacc10440, "ldp q0, q1, [x2], #32", "ldp_v_post load: v0 v1 x2 = x2"},
    {0xf9802020, "prfm pldl1keep, [x1, #64]", "prfm prefetch: = x1"},
    {0x4c407020, "ld1 {v0.16b}, [x1]", "ld1 load: v0 = x1"},
    {0x0d409020, "ld1 {v0.s}[1], [x1]", "ld_lane load: v0 = x1 v0"},
    {0x4cc2083e, "ld4 {v30.4s, v31.4s, v0.4s, v1.4s}, [x1], x2",
     "ld4 load: v30 v31 v0 v1 x1 = x1 x2"},
    {0x0c9f8004, "st2 {v4.8b, v5.8b}, [x0], #16", "st2 store: x0 = x0 v4 v5"},
    {0xc801fc62, "stlxr w1, x2, [x3]", "stlxr store: x1 = x3 x2"},
    {0xf8e00041, "ldaddal x0, x1, [x2]", "ldadd atomic: x1 = x2 x0"},
    {0x48207c82, "casp x0, x1, x2, x3, [x4]", "casp atomic: x0 x1 = x4 x0 x1 x2 x3"},
    {0x1f420c20, "fmadd d0, d1, d2, d3", "fmadd fp_fused: v0 = v1 v2 v3"},
    {0x1e602028, "fcmp d1, #0.0", "fcmp_zero fp_add: flags = v1"},
    {0x9e780020, "fcvtzs x0, d1", "fcvt_to_general fp_add: x0 = v1"},
    {0x1e624020, "fcvt s0, d1", "fcvt fp_add: v0 = v1"},
    {0x1e664020, "frinta d0, d1", "frint fp_misc: v0 = v1"},
    {0x1e61c020, "fsqrt d0, d1", "fsqrt fp_sqrt: v0 = v1"},
    {0x4fd21820, "fmla v0.2d, v1.2d, v18.d[1]", "fmla_element simd: v0 = v0 v1 v18"},
    {0x4f728820, "mul v0.8h, v1.8h, v2.h[7]", "mul_element simd: v0 = v1 v2"},
    {0x0e212820, "xtn v0.8b, v1.8h", "xtn simd: v0 = v1"},
    {0x4e212820, "xtn2 v0.16b, v1.8h", "xtn simd: v0 = v0 v1"},
    {0x4e032020, "tbl v0.16b, {v1.16b, v2.16b}, v3.16b", "tbl simd: v0 = v1 v2 v3"},
    {0x4f000400, "movi v0.4s, #0", "movi simd: v0 ="},
    {0xa400a020, "ld1b z0.b, p0/z, [x1]", "sve_load sve: v0 = x1"},
    {0x00000000, "udf #0", "unknown unknown: ="},
    {0xffffffff, "nothing", "unknown unknown: ="},
};

static void registers_are_read_and_written_as_the_architecture_says(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Decoded decoded = decode(cases[i].insn);
        Line line = {{0}};
        line_add(&line, opcode_name(decoded.opcode));
        line_add(&line, " ");
        line_add(&line, insn_class_name(decoded.insn_class));
        line_add(&line, ":");
        line_add_registers(&line, decoded.destinations, decoded.destination_count);
        line_add(&line, " =");
        line_add_registers(&line, decoded.sources, decoded.source_count);
        assert_line(&line, cases[i].meaning, cases[i].assembly);
    }
}

static void direct_branches_have_signed_offsets(void **state) {
    (void)state;
    assert_int_equal(decode(0x17ffffff).branch_offset, -4);        /* b */
    assert_int_equal(decode(0x95ffffff).branch_offset, 134217724); /* bl */
    assert_int_equal(decode(0x54ffffc1).branch_offset, -8);        /* b.ne */
    assert_int_equal(decode(0xb4000200).branch_offset, 64);        /* cbz */
    assert_int_equal(decode(0x37fc0000).branch_offset, -32768);    /* tbnz */
}

/* Every model would misread its weights if this failed. New opcodes go after these. */
static void released_opcodes_keep_their_numbers(void **state) {
    (void)state;
    uint32_t hash = 0;
    for (uint16_t opcode = 0; opcode < 310; opcode++)
        for (const char *c = opcode_name(opcode); *c; c++)
            hash = hash * 31 + (uint32_t)*c;
    assert_int_equal(hash, 0x11cfd68a);
    assert_string_equal(opcode_name(OPCODE_LIMIT), "unknown");
}

static void every_encoding_has_some_text(void **state) {
    (void)state;
    assert_string_equal(disassemble(0, 0xf9400420).text, "ldr x0, [x1, #8]");
    assert_string_equal(disassemble(0x1000, 0x17ffffff).text, "b #0xffc");
    assert_string_equal(disassemble(0, 0xffffffff).text, ".inst 0xffffffff // unknown");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(registers_are_read_and_written_as_the_architecture_says),
        cmocka_unit_test(direct_branches_have_signed_offsets),
        cmocka_unit_test(released_opcodes_keep_their_numbers),
        cmocka_unit_test(every_encoding_has_some_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
