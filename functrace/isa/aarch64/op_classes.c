/* Some of these are odd, such as a rounding shift among the comparisons. They are gem5's. */
#include "functrace/isa/aarch64/op_classes.h"

#include "base/util.h"
#include "functrace/isa/aarch64/decode.h"
#include "functrace/isa/aarch64/opcodes.h"

#include <pthread.h>
#include <stddef.h>

enum { U = 1 << 29, A = 1 << 23 };

/* Forms from `first` to `last` whose bits match. In both lists the first rule that matches wins. */
typedef struct Rule {
    uint16_t first, last;
    uint8_t op_class;
    uint32_t mask, value;
} Rule;

#define FORMS(first, last, op_class)                                                               \
    { OPCODE_##first, OPCODE_##last, OPCLASS_##op_class, 0, 0 }
#define FORM(form, op_class) FORMS(form, form, op_class)
#define PART(form, mask, value, op_class)                                                          \
    { OPCODE_##form, OPCODE_##form, OPCLASS_##op_class, mask, value }

// clang-format off
static const Rule rules[] = {
    FORM(crc32, SIMD_CRC),
    FORM(msr_imm, SYSTEM),
    FORMS(sys, msr, SYSTEM),
    FORM(fcvt, FLOAT_CVT),
    FORMS(fcmp, fcmp_zero, FLOAT_CMP),
    FORM(frint, FLOAT_CVT),
    FORM(fccmp, FLOAT_CMP),
    FORMS(fmax, fmin, FLOAT_CMP),
    FORMS(cvtf, cvtf_fixed, FLOAT_CVT),
    FORMS(fcvt_to_general, fcvt_to_fixed, FLOAT_CVT),

    FORM(aes_round, SIMD_AES),
    FORM(aes_mix, SIMD_AES_MIX),
    PART(sha_round, 0x7000, 0x3000, SIMD_SHA_SIGMA3),    /* sha1su0 */
    PART(sha_round, 0x4000, 0x0000, SIMD_SHA1_HASH),
    PART(sha_round, 0x7000, 0x4000, SIMD_SHA256_HASH),
    PART(sha_round, 0x7000, 0x5000, SIMD_SHA256_HASH2),
    FORM(sha_round, SIMD_SHA_SIGMA3),                    /* sha256su1 */
    FORM(sha1h, SIMD_SHA1_HASH2),
    FORM(sha_schedule, SIMD_SHA_SIGMA2),
    FORMS(eor3, crypto_other, SIMD_SHA3),

    FORMS(dup_element, umov, SIMD_MISC),
    FORMS(ext, tbx, SIMD_MISC),
    PART(movi, 0xe000, 0xe000, SIMD_MISC),               /* of bytes, and fmov */
    PART(movi, U, 0, SIMD_MISC),                         /* not mvni */
    FORMS(hadd, qsub, SIMD_ADD),
    FORM(cmgt, SIMD_CMP),
    FORM(shl_v, SIMD_SHIFT),
    PART(qshl, 0x1000, 0x1000, SIMD_CMP),                /* rounding */
    FORMS(max, min, SIMD_CMP),
    FORM(abd, SIMD_ADD),
    FORM(aba, SIMD_ADD_ACC),
    FORMS(add_v, sub_v, SIMD_ADD),
    PART(cmeq, U, U, SIMD_CMP),                          /* not cmtst */
    FORM(mla, SIMD_MULT_ACC),
    FORM(mul_v, SIMD_MULT),
    FORM(maxp, SIMD_CMP),
    FORM(qdmulh, SIMD_MULT),
    FORM(addp, SIMD_ADD),
    FORM(fmaxnm_v, SIMD_FLOAT_CMP),
    FORM(fmla, SIMD_FLOAT_MULT_ACC),
    FORM(fadd_v, SIMD_FLOAT_ADD),
    FORM(fmul_v, SIMD_FLOAT_MULT),
    FORM(fcmeq, SIMD_FLOAT_CMP),
    FORM(fmlal, SIMD_FLOAT_MULT_ACC),
    FORMS(facge, fmax_v, SIMD_FLOAT_CMP),
    FORM(frecps, SIMD_FLOAT_MULT_ACC),
    FORM(fdiv_v, SIMD_FLOAT_DIV),

    FORM(addl, SIMD_ADD_ACC),
    FORMS(subl, addhn, SIMD_ADD),
    FORMS(abal, abdl, SIMD_ADD_ACC),
    FORMS(mlal, qdmlal, SIMD_MULT_ACC),
    FORMS(mull, pmull, SIMD_MULT),

    FORMS(addlp, suqadd, SIMD_ADD),
    FORM(adalp, SIMD_ADD_ACC),
    FORM(cmeq_zero, SIMD_CMP),
    FORM(fabs_v, SIMD_FLOAT_ALU),
    FORM(fcmeq_zero, SIMD_FLOAT_CMP),
    FORM(shll, SIMD_SHIFT),
    FORMS(xtn, qxtn, SIMD_MISC),
    PART(frecpe, U | 0x1000, 0, SIMD_MULT_ACC),          /* urecpe */
    PART(frecpe, U, 0, SIMD_FLOAT_MULT_ACC),
    FORM(fsqrt_v, SIMD_FLOAT_SQRT),
    PART(fcvt_v, A | 0x1f000, A | 0x1f000, SIMD_FLOAT_MULT_ACC), /* frecpx */
    FORMS(fcvtn, fcvt_v, SIMD_CVT),
    FORM(maxv, SIMD_CMP),
    FORMS(addlv, addv, SIMD_ADD),
    FORM(faddp_scalar, SIMD_FLOAT_ADD),
    FORM(fmaxv, SIMD_FLOAT_CMP),

    PART(qshl_imm, U, U, SIMD_ALU),                      /* uqshl and sqshlu */
    FORMS(shr, shll_imm, SIMD_SHIFT),
    FORMS(cvtf_v_fixed, fcvt_v_fixed, SIMD_CVT),
    FORM(fmla_element, SIMD_FLOAT_MULT_ACC),
    FORMS(mla_element, qdmlal_element, SIMD_MULT_ACC),
    FORM(fmul_element, SIMD_FLOAT_MULT),
    FORMS(mul_element, qdmulh_element, SIMD_MULT),
    PART(dot_element, U | 0xd000, U | 0xd000, SIMD_MULT), /* sqrdmlah */
    PART(dot_element, 0xe000, 0xe000, SIMD_DOT_PROD),
    FORM(dot_element, SIMD_FLOAT_MULT_ACC),              /* fcmla and fmlal */
    PART(dot, 0x7000, 0x0000, SIMD_MULT),                /* sqrdmlah */
    PART(dot, 0x7000, 0x1000, SIMD_DOT_PROD),
    PART(dot, 0x6000, 0x2000, SIMD_MAT_MULT_ACC),
    PART(dot, 0x6800, 0x6000, SIMD_FLOAT_ADD),           /* fcadd */
    FORM(dot, SIMD_FLOAT_MULT_ACC),                      /* fcmla and bfloat16 */

    /* SVE is decoded only roughly. */
    FORM(sve_predicate, SIMD_PRED_ALU),
    PART(sve, 0xfe200000, 0x64200000, SIMD_FLOAT_MULT_ACC),
    PART(sve, 0xfe000000, 0x64000000, SIMD_FLOAT_ADD),
};

/* Where gem5 24.0 differs. */
static const Rule rules_of_24[] = {
    FORM(crc32, INT_ALU),
    FORM(msr_imm, INT_ALU),
    FORMS(sys, msr, INT_ALU),
    FORM(frint, FLOAT_MISC),
    FORM(fcsel, FLOAT_CVT),
    PART(frecps, A, A, SIMD_FLOAT_MISC),                 /* frsqrts */
    FORM(adalp, SIMD_ADD),
    PART(frecpe, U | 0x1000, U, SIMD_SQRT),              /* ursqrte */
    PART(frecpe, U, U, SIMD_FLOAT_SQRT),                 /* frsqrte */
    FORM(qshl_imm, SIMD_ALU),
    PART(dot_element, 0xf000, 0xe000, SIMD_ALU),
    PART(dot_element, U | 0xf000, 0xf000, SIMD_ALU),
    PART(dot, 0x7000, 0x1000, SIMD_ALU),
};
// clang-format on

static const Rule *find_rule(const Rule *list, size_t count, uint32_t insn, unsigned opcode) {
    for (const Rule *rule = list; rule < list + count; rule++)
        if (opcode >= rule->first && opcode <= rule->last && (insn & rule->mask) == rule->value)
            return rule;
    return NULL;
}

/* The commonest forms have no rule, and would search both lists to the end. */
static bool has_rule[OPCODE_LIMIT];

static void mark_forms(const Rule *list, size_t count) {
    for (const Rule *rule = list; rule < list + count; rule++)
        for (unsigned opcode = rule->first; opcode <= rule->last; opcode++)
            has_rule[opcode] = true;
}

static void mark_ruled_forms(void) {
    mark_forms(rules, COUNT_OF(rules));
    mark_forms(rules_of_24, COUNT_OF(rules_of_24));
}

static OpClass usual_class(const Decoded *decoded) {
    if (decoded->traits & (INSN_WRITES | INSN_CLEANS_LINE | INSN_INVALIDATES_LINE))
        return OPCLASS_MEM_WRITE;
    if (decoded->traits & INSN_READS)
        return OPCLASS_MEM_READ;
    // clang-format off
    switch (decoded->insn_class) {
    case CLASS_INT_MULTIPLY: return OPCLASS_INT_MULT;
    case CLASS_INT_DIVIDE:   return OPCLASS_INT_DIV;
    case CLASS_FP_ADD:       return OPCLASS_FLOAT_ADD;
    case CLASS_FP_MULTIPLY:  return OPCLASS_FLOAT_MULT;
    case CLASS_FP_FUSED:     return OPCLASS_FLOAT_MULT_ACC;
    case CLASS_FP_DIVIDE:    return OPCLASS_FLOAT_DIV;
    case CLASS_FP_SQRT:      return OPCLASS_FLOAT_SQRT;
    case CLASS_FP_MISC:      return OPCLASS_FLOAT_MISC;
    case CLASS_SIMD:
    case CLASS_SVE:          return OPCLASS_SIMD_ALU;
    case CLASS_PREFETCH:     return OPCLASS_MEM_READ;
    default:                 return OPCLASS_INT_ALU;
    }
    // clang-format on
}

/* A half-precision vector instruction has the class of its single-precision twin. */
static uint32_t in_single_precision(uint32_t insn, unsigned opcode) {
    if (opcode == OPCODE_half_unary)
        return insn & ~0x00580000U;
    if (opcode == OPCODE_half_fmla || opcode == OPCODE_half_binary)
        return (insn & ~0x00400000U) | 0x0020c000;
    return insn;
}

OpClass aarch64_op_class(uint32_t insn, const Decoded *decoded, Gem5Version version) {
    OpClass usual = usual_class(decoded);
    if (usual == OPCLASS_MEM_WRITE)
        return usual;
    uint32_t twin = in_single_precision(insn, decoded->opcode);
    unsigned opcode = twin == insn ? decoded->opcode : decode(twin).opcode;
    static pthread_once_t marked = PTHREAD_ONCE_INIT;
    pthread_once(&marked, mark_ruled_forms);
    if (!has_rule[opcode])
        return usual;
    const Rule *rule =
        version == GEM5_24 ? find_rule(rules_of_24, COUNT_OF(rules_of_24), twin, opcode) : NULL;
    rule = rule ? rule : find_rule(rules, COUNT_OF(rules), twin, opcode);
    return rule ? rule->op_class : usual;
}
