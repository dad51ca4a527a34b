/* Micro-ops as gem5 24.0 and 25.1 have them. The expected values are from their sources and logs.
 */
#include "base/random.h"
#include "functrace/isa/marker.h"
#include "tests/support/support.h"

typedef struct Split {
    Decoded decoded;
    Microop microops[MAX_MICROOPS];
    int count;
} Split;

static Split split(Isa isa, uint32_t insn, Gem5Version version) {
    Encoding encoding = encoding_of_number(isa, insn);
    Split split = {.decoded = isa_table(isa)->decode(&encoding)};
    split.count = isa_table(isa)->microops(&encoding, &split.decoded, version, split.microops);
    return split;
}

static Microop arm(uint32_t insn) {
    return split(ISA_AARCH64, insn, GEM5_25).microops[0];
}

static Microop old_arm(uint32_t insn) {
    return split(ISA_AARCH64, insn, GEM5_24).microops[0];
}

static Microop riscv(uint32_t insn) {
    return split(ISA_RISCV64, insn, GEM5_25).microops[0];
}

enum { BARRIER = UOP_READ_BARRIER | UOP_WRITE_BARRIER };

static void aarch64_classes_follow_the_version(void **state) {
    (void)state;
    static const struct {
        uint32_t insn;
        OpClass in_24, in_25;
    } cases[] = {
        {0x9ac24c20, OPCLASS_INT_ALU, OPCLASS_SIMD_CRC},          /* crc32x w0, w1, x2 */
        {0xd53b4400, OPCLASS_INT_ALU, OPCLASS_SYSTEM},            /* mrs x0, fpcr */
        {0x1e654020, OPCLASS_FLOAT_MISC, OPCLASS_FLOAT_CVT},      /* frintm d0, d1 */
        {0x1e620c20, OPCLASS_FLOAT_CVT, OPCLASS_FLOAT_MISC},      /* fcsel d0, d1, d2, eq */
        {0x6ea1d820, OPCLASS_SIMD_FLOAT_SQRT, OPCLASS_SIMD_CVT},  /* frsqrte v0.4s, v1.4s */
        {0x6e829420, OPCLASS_SIMD_ALU, OPCLASS_SIMD_DOT_PROD},    /* udot v0.4s, v1.16b, v2.16b */
        {0x6e606820, OPCLASS_SIMD_ADD, OPCLASS_SIMD_ADD_ACC},     /* uadalp v0.4s, v1.8h */
        {0x1e626820, OPCLASS_FLOAT_CMP, OPCLASS_FLOAT_CMP},       /* fmaxnm d0, d1, d2 */
        {0x9e780020, OPCLASS_FLOAT_CVT, OPCLASS_FLOAT_CVT},       /* fcvtzs x0, d1 */
        {0x3dc00020, OPCLASS_MEM_READ, OPCLASS_MEM_READ},         /* ldr q0, [x1] */
        {0x4f000420, OPCLASS_SIMD_MISC, OPCLASS_SIMD_MISC},       /* movi v0.4s, 1 */
        {0x6f000420, OPCLASS_SIMD_ALU, OPCLASS_SIMD_ALU},         /* mvni v0.4s, 1 */
        {0x6e228c20, OPCLASS_SIMD_CMP, OPCLASS_SIMD_CMP},         /* cmeq v0.16b, v1.16b, v2.16b */
        {0x4e228c20, OPCLASS_SIMD_ALU, OPCLASS_SIMD_ALU},         /* cmtst v0.16b, v1.16b, v2.16b */
        {0x2e621020, OPCLASS_SIMD_ADD_ACC, OPCLASS_SIMD_ADD_ACC}, /* uaddw v0.4s, v1.4s, v2.4h */
        {0x2e623020, OPCLASS_SIMD_ADD, OPCLASS_SIMD_ADD},         /* usubw v0.4s, v1.4s, v2.4h */
        {0x6f3d1420, OPCLASS_SIMD_SHIFT, OPCLASS_SIMD_SHIFT},     /* usra v0.4s, v1.4s, 3 */
        {0x4fc21820, OPCLASS_SIMD_FLOAT_MULT_ACC,
         OPCLASS_SIMD_FLOAT_MULT_ACC}, /* fmla v0.2d, v1.2d, v2.d[1] */
        {0x6e62fc20, OPCLASS_SIMD_FLOAT_DIV, OPCLASS_SIMD_FLOAT_DIV}, /* fdiv v0.2d, v1.2d, v2.2d */
        {0x6e421c20, OPCLASS_SIMD_FLOAT_MULT,
         OPCLASS_SIMD_FLOAT_MULT}, /* fmul v0.8h, v1.8h, v2.8h */
        {0x6ef9f820, OPCLASS_SIMD_FLOAT_SQRT, OPCLASS_SIMD_FLOAT_SQRT}, /* fsqrt v0.8h, v1.8h */
        {0x5e025020, OPCLASS_SIMD_SHA256_HASH2,
         OPCLASS_SIMD_SHA256_HASH2}, /* sha256h2 q0, q1, v2.4s */
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint32_t insn = cases[i].insn;
        if (old_arm(insn).op_class != cases[i].in_24 || arm(insn).op_class != cases[i].in_25)
            fail_test(__FILE__, __LINE__, "%x has classes %d and %d", insn, old_arm(insn).op_class,
                      arm(insn).op_class);
        assert_int_equal(old_arm(insn).operation, arm(insn).operation);
    }
}

static void aarch64_ordering_follows_the_version(void **state) {
    (void)state;
    assert_int_equal(old_arm(0xd53bd041 /* mrs x1, tpidr_el0 */).flags, UOP_SERIALIZE_BEFORE);
    assert_int_equal(arm(0xd53bd041 /* mrs x1, tpidr_el0 */).flags, 0);
    assert_int_equal(arm(0xd51bd041 /* msr tpidr_el0, x1 */).flags, UOP_NON_SPECULATIVE);
    assert_int_equal(arm(0xd53b00e1 /* mrs x1, dczid_el0 */).flags, UOP_SERIALIZE_BEFORE);
    assert_int_equal(arm(0xd5380601 /* mrs x1, id_aa64isar0_el1 */).flags, 0);
    assert_int_equal(arm(0xd503201f /* nop */).traits, TRAIT_NOP);
    const uint32_t convert = 0x5e61d820 /* scvtf d0, d1 */;
    assert_int_equal(old_arm(convert).sources[1], UOP_REG_NEVER_WRITTEN);
    assert_int_equal(arm(convert).sources[1], REG_V0);
}

static void registers_are_taken_from_gem5s_files(void **state) {
    (void)state;
    assert_int_equal(arm(0xeb01001f /* cmp x0, x1 */).renames[REGFILE_INT], 0);
    assert_int_equal(arm(0xeb01001f /* cmp x0, x1 */).renames[REGFILE_FLAGS], 3);
    assert_int_equal(arm(0x1e612000 /* fcmp d0, d1 */).renames[REGFILE_FLAGS], 4);
    assert_int_equal(arm(0x1e622820 /* fadd d0, d1, d2 */).renames[REGFILE_VECTOR], 1);
    assert_int_equal(arm(0xa8c107e0 /* ldp x0, x1, [sp], 16 */).renames[REGFILE_INT], 2);
    assert_int_equal(riscv(0x02c5f553 /* fadd.d fa0, fa1, fa2 */).renames[REGFILE_FLOAT], 1);
    assert_int_equal(riscv(0xa2c5a553 /* feq.d a0, fa1, fa2 */).renames[REGFILE_INT], 1);
    assert_int_equal(riscv(0x00c58033 /* add zero, a1, a2 */).renames[REGFILE_INT], 0);
}

static void cache_instructions_say_what_they_do(void **state) {
    (void)state;
    static const struct {
        Isa isa;
        uint32_t insn;
        Operation operation;
        unsigned traits;
    } cases[] = {
        {ISA_AARCH64, 0xd50b7e21 /* dc civac, x1 */, OP_STORE, TRAIT_CLEAN | TRAIT_INVALIDATE},
        {ISA_AARCH64, 0xd50b7a21 /* dc cvac, x1 */, OP_STORE, TRAIT_CLEAN},
        {ISA_AARCH64, 0xd50b7b21 /* dc cvau, x1 */, OP_STORE, TRAIT_CLEAN | TRAIT_TO_UNIFICATION},
        {ISA_AARCH64, 0xd5087621 /* dc ivac, x1 */, OP_STORE, TRAIT_INVALIDATE},
        {ISA_AARCH64, 0xd50b7421 /* dc zva, x1 */, OP_STORE, TRAIT_ZERO_BLOCK},
        {ISA_AARCH64, 0xd50b7521 /* ic ivau, x1 */, OP_INT_ALU, 0},
        {ISA_AARCH64, 0xac400420 /* ldnp q0, q1, [x1] */, OP_LOAD, TRAIT_NON_TEMPORAL},
        {ISA_AARCH64, 0xa8000c22 /* stnp x2, x3, [x1] */, OP_STORE, TRAIT_NON_TEMPORAL},
        {ISA_AARCH64, 0xa9000c22 /* stp x2, x3, [x1] */, OP_STORE, 0},
        {ISA_AARCH64, 0xf9800021 /* prfm pldl1strm, [x1] */, OP_PREFETCH, TRAIT_NON_TEMPORAL},
        {ISA_AARCH64, 0xf9800030 /* prfm pstl1keep, [x1] */, OP_PREFETCH, TRAIT_PREFETCH_WRITE},
        {ISA_RISCV64, 0x0025200f /* cbo.flush (a0) */, OP_STORE, TRAIT_CLEAN | TRAIT_INVALIDATE},
        {ISA_RISCV64, 0x0015200f /* cbo.clean (a0) */, OP_STORE, TRAIT_CLEAN},
        {ISA_RISCV64, 0x0005200f /* cbo.inval (a0) */, OP_STORE, TRAIT_INVALIDATE},
        {ISA_RISCV64, 0x0045200f /* cbo.zero (a0) */, OP_STORE, TRAIT_ZERO_BLOCK},
        {ISA_RISCV64, 0x04356013 /* prefetch.w 64(a0) */, OP_PREFETCH, TRAIT_PREFETCH_WRITE},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Split made = split(cases[i].isa, cases[i].insn, GEM5_25);
        assert_int_equal(made.microops[made.count - 1].operation, cases[i].operation);
        assert_int_equal(made.microops[made.count - 1].traits, cases[i].traits);
    }
}

static void markers_are_known(void **state) {
    (void)state;
    assert_int_equal(marker_of(ISA_AARCH64, 0xff400110), MARKER_RESET_STATS);
    assert_int_equal(marker_of(ISA_AARCH64, 0xff430110), MARKER_OTHER);
    assert_int_equal(marker_of(ISA_RISCV64, 0xb600007b), MARKER_WORK_END);
    assert_int_equal(marker_of(ISA_X86_64, 0x0041040f), MARKER_DUMP_STATS);
    assert_int_equal(marker_of(ISA_RISCV64, 0xff400110), MARKER_NONE);
    assert_int_equal(split(ISA_AARCH64, 0xff400110, GEM5_25).decoded.traits, INSN_MARKER);
    assert_int_equal(split(ISA_RISCV64, 0xb600007b, GEM5_25).decoded.traits, INSN_MARKER);
}

static void riscv_instructions_have_gem5s_classes(void **state) {
    (void)state;
    static const struct {
        uint32_t insn;
        InsnClass insn_class;
        OpClass op_class;
        unsigned flags;
    } cases[] = {
        {0x000000ef, CLASS_CALL, OPCLASS_INT_ALU, 0},          /* jal ra, . */
        {0x000002ef, CLASS_CALL, OPCLASS_INT_ALU, 0},          /* jal t0, . */
        {0x0000036f, CLASS_JUMP, OPCLASS_INT_ALU, 0},          /* jal t1, . */
        {0x9782, CLASS_CALL_INDIRECT, OPCLASS_INT_ALU, 0},     /* c.jalr a5 */
        {0x000e0367, CLASS_JUMP_INDIRECT, OPCLASS_INT_ALU, 0}, /* jalr t1, 0(t3) */
        {0x8082, CLASS_RETURN, OPCLASS_INT_ALU, 0},            /* c.jr ra */
        {0x8282, CLASS_RETURN, OPCLASS_INT_ALU, 0},            /* c.jr t0 */
        {0x02c5f53b, CLASS_INT_DIVIDE, OPCLASS_INT_DIV, 0},    /* remuw a0, a1, a2 */
        {0xe2050553, CLASS_FP_MISC, OPCLASS_FLOAT_CVT, 0},     /* fmv.x.d a0, fa0 */
        {0x2ac58553, CLASS_FP_ADD, OPCLASS_FLOAT_CMP, 0},      /* fmin.d fa0, fa1, fa2 */
        {0x2508, CLASS_LOAD, OPCLASS_FLOAT_MEM_READ, 0},       /* c.fld fa0, 8(a0) */
        {0x0ff0000f, CLASS_BARRIER, OPCLASS_NONE, BARRIER},    /* fence */
        {0x00102573, CLASS_SYSTEM, OPCLASS_NONE,
         UOP_NON_SPECULATIVE | UOP_SERIALIZE_AFTER},                         /* frflags a0 */
        {0x18b6252f, CLASS_STORE, OPCLASS_MEM_WRITE, UOP_STORE_CONDITIONAL}, /* sc.w a0, a1, (a2) */
        {0x20c5a533, CLASS_INT_ALU, OPCLASS_INT_ALU, 0},                     /* sh1add a0, a1, a2 */
        {0xb23110d7, CLASS_SVE, OPCLASS_SIMD_FLOAT_MULT_ACC, 0}, /* vfmacc.vv v1, v2, v3 */
        {0x962560d7, CLASS_SVE, OPCLASS_SIMD_MULT, 0},           /* vmul.vx v1, v2, a0 */
        {0x02056087, CLASS_SVE, OPCLASS_FLOAT_MEM_READ, 0},      /* vle32.v v1, (a0) */
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Split made = split(ISA_RISCV64, cases[i].insn, GEM5_25);
        if (made.count != 1 || made.decoded.insn_class != cases[i].insn_class ||
            made.microops[0].op_class != cases[i].op_class ||
            made.microops[0].flags != cases[i].flags)
            fail_test(__FILE__, __LINE__, "%x is not as expected", cases[i].insn);
    }
}

static void riscv_atomics_are_fenced_as_they_ask(void **state) {
    (void)state;
    Split both = split(ISA_RISCV64, 0x06b6252f /* amoadd.w.aqrl a0, a1, (a2) */, GEM5_25);
    assert_int_equal(both.count, 3);
    assert_int_equal(both.microops[0].flags, BARRIER);
    assert_int_equal(both.microops[1].traits, TRAIT_ATOMIC);
    assert_int_equal(both.microops[1].operation, OP_STORE);
    assert_int_equal(both.microops[2].flags, BARRIER);
    Split acquire = split(ISA_RISCV64, 0x1406352f /* lr.d.aq a0, (a2) */, GEM5_25);
    assert_int_equal(acquire.count, 2);
    assert_int_equal(acquire.microops[0].traits, TRAIT_LOAD_RESERVED);
}

static void riscv_accesses_have_a_size_and_a_base(void **state) {
    (void)state;
    static const struct {
        uint32_t insn, size;
        Addressing addressing;
    } cases[] = {
        {0xffe55583 /* lhu a1, -2(a0) */, 2, {-2, 0}},
        {0xfcb10fa3 /* sb a1, -33(sp) */, 1, {-33, REG_SP}},
        {0xa62e /* c.fsdsp fa1, 264(sp) */, 8, {264, REG_SP}},
        {0x08b6252f /* amoswap.w a0, a1, (a2) */, 4, {0, 2}},
        {0x0025a00f /* cbo.flush (a1) */, 64, {0, 1}},
        {0x812c /* c.lbu a1, 2(a0) */, 1, {2, 0}},
        {0x8d2c /* c.sh a1, 2(a0) */, 2, {2, 0}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Encoding encoding = encoding_of_number(ISA_RISCV64, cases[i].insn);
        assert_int_equal(isa_riscv64.access_size(&encoding), cases[i].size);
        assert_int_equal(isa_riscv64.addressing(&encoding).offset, cases[i].addressing.offset);
        assert_int_equal(isa_riscv64.addressing(&encoding).base, cases[i].addressing.base);
    }
}

static void check_any(Isa isa, uint32_t word) {
    Split made = split(isa, word, GEM5_25);
    bool writes = false, reads = false;
    for (const Microop *microop = made.microops; microop < made.microops + made.count; microop++) {
        assert_in_range(microop->op_class, 0, OPCLASS_COUNT - 1);
        reads |= microop->operation == OP_LOAD || microop->traits & TRAIT_ATOMIC;
        writes |=
            microop->operation == OP_STORE && !(microop->traits & (TRAIT_CLEAN | TRAIT_INVALIDATE));
    }
    assert_int_equal(reads, !!(made.decoded.traits & INSN_READS));
    assert_int_equal(writes, !!(made.decoded.traits & INSN_WRITES));
    assert_int_equal(!!(made.microops[made.count - 1].traits & TRAIT_BRANCH),
                     class_is_branch(made.decoded.insn_class));
}

static void the_split_of_any_word_agrees_with_its_decoding(void **state) {
    (void)state;
    Random random = {4};
    for (int i = 0; i < 50000; i++) {
        uint32_t word = (uint32_t)random_next(&random);
        check_any(ISA_AARCH64, word);
        check_any(ISA_RISCV64, word);
        Encoding encoding = encoding_of_number(ISA_RISCV64, word);
        assert_true(isa_riscv64.disassemble(0, &encoding).text[0]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(aarch64_classes_follow_the_version),
        cmocka_unit_test(aarch64_ordering_follows_the_version),
        cmocka_unit_test(registers_are_taken_from_gem5s_files),
        cmocka_unit_test(cache_instructions_say_what_they_do),
        cmocka_unit_test(markers_are_known),
        cmocka_unit_test(riscv_instructions_have_gem5s_classes),
        cmocka_unit_test(riscv_atomics_are_fenced_as_they_ask),
        cmocka_unit_test(riscv_accesses_have_a_size_and_a_base),
        cmocka_unit_test(the_split_of_any_word_agrees_with_its_decoding),

    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
