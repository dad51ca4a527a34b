#include "functrace/isa/x86_64/opcodes.h"

#include "base/util.h"
#include "functrace/isa/x86_64/words.h"

#include <stdatomic.h>

#define AS(insn_class, op_class) CLASS_##insn_class, OPCLASS_##op_class
#define ALU AS(INT_ALU, INT_ALU)
#define SHUFFLE AS(SIMD, SIMD_MISC)

enum { OTHER_INTEGER = 1, OTHER_VECTOR, OTHER_X87, OTHER_SYSTEM };

/* Models store weights by opcode, so the list only grows, at its end. The first match wins. */
static const X86Opcode opcodes[] = {
    {"m5op", AS(SYSTEM, INT_ALU), ""},
    {"other_integer", ALU, ""},
    {"other_vector", SHUFFLE, ""},
    {"other_x87", AS(FP_MISC, FLOAT_ADD), ""},
    {"other_system", AS(SYSTEM, INT_ALU), ""},

    {"mov", ALU, "movnti"},
    {"movzx", ALU, ""},
    {"movsx", ALU, ""},
    {"movsxd", ALU, ""},
    {"lea", ALU, ""},
    {"cmov", ALU, "cmov*"},
    {"set", ALU, "setb* setl* setn* seto setp sets setz"},
    {"xchg", ALU, ""},
    {"cdqe", ALU, "cwde cbw"},
    {"cqo", ALU, "cdq cwd"},
    {"bswap", ALU, ""},
    {"push", ALU, ""},
    {"pop", ALU, ""},
    {"leave", ALU, ""},
    {"add", ALU, ""},
    {"sub", ALU, ""},
    {"adc", ALU, "sbb"},
    {"inc", ALU, "dec"},
    {"neg", ALU, ""},
    {"not", ALU, ""},
    {"and", ALU, ""},
    {"or", ALU, ""},
    {"xor", ALU, ""},
    {"cmp", ALU, ""},
    {"test", ALU, ""},
    {"shl", ALU, ""},
    {"shr", ALU, "sar"},
    {"rol", ALU, "ror"},
    {"rcl", ALU, "rcr"},
    {"shld", ALU, "shrd"},
    {"bt", ALU, ""},
    {"bts", ALU, "btr btc"},
    {"bsf", ALU, "tzcnt"},
    {"bsr", ALU, "lzcnt"},
    {"popcnt", ALU, ""},
    {"xadd", ALU, ""},
    {"cmpxchg", ALU, ""},
    {"cmpxchg16b", ALU, "cmpxchg8b"},
    {"cld", ALU, "std clc stc cmc"},
    {"lahf", ALU, ""},
    {"sahf", ALU, ""},
    {"pushf", ALU, "pushfq"},
    {"popf", ALU, "popfq"},
    {"imul", AS(INT_MULTIPLY, INT_MULT), "mul"},
    {"mulx", AS(INT_MULTIPLY, INT_MULT), "crc32 pdep pext"},
    {"div", AS(INT_DIVIDE, INT_DIV_STEP), ""},
    {"idiv", AS(INT_DIVIDE, INT_DIV_STEP), ""},
    {"movs", ALU, "movsb movsw movsq"},
    {"stos", ALU, "stos*"},
    {"lods", ALU, "lods*"},
    {"scas", ALU, "scas*"},
    {"cmps", ALU, "cmpsb cmpsw cmpsq"},

    {"jmp", AS(JUMP, INT_ALU), ""},
    {"jrcxz", AS(BRANCH_CONDITIONAL, INT_ALU), "jecxz"},
    {"jcc", AS(BRANCH_CONDITIONAL, INT_ALU), "j*"},
    {"loop", AS(BRANCH_CONDITIONAL, INT_ALU), "loop*"},
    {"call", AS(CALL, INT_ALU), ""},
    {"ret", AS(RETURN, INT_ALU), ""},
    {"syscall", AS(SYSCALL, INT_ALU), "sysenter int"},
    {"nop", AS(NOP, INT_ALU), "pause fwait fnop"},
    {"endbr", AS(NOP, NONE), "endbr* rdssp* cldemote"},
    {"prefetcht0", AS(PREFETCH, MEM_READ), "prefetch prefetchw"},
    {"prefetchnta", AS(PREFETCH, NONE), "prefetch*"},
    {"clflush", AS(SYSTEM, MEM_WRITE), ""},
    {"clflushopt", AS(SYSTEM, MEM_WRITE), ""},
    {"clwb", AS(SYSTEM, MEM_WRITE), ""},
    {"mfence", AS(BARRIER, INT_ALU), ""},
    {"lfence", AS(BARRIER, INT_ALU), ""},
    {"sfence", AS(BARRIER, INT_ALU), ""},
    {"cpuid", AS(SYSTEM, INT_ALU), "serialize"},
    {"rdtsc", AS(SYSTEM, INT_ALU), "rdtscp"},
    {"stmxcsr", AS(SYSTEM, INT_ALU), "fnstcw fnstsw"},
    {"ldmxcsr", AS(SYSTEM, INT_ALU), "fldcw"},
    {"fxsave", AS(SYSTEM, INT_ALU), "fxsave64"},
    {"fxrstor", AS(SYSTEM, INT_ALU), "fxrstor64"},
    {"vzeroupper", AS(NOP, NONE), "zeroupper"},

    {"movaps", AS(SIMD, INT_ALU), ""},
    {"movups", AS(SIMD, INT_ALU), "movupd movapd"},
    {"movdqa", AS(SIMD, INT_ALU), "movdqa* movdqu* lddqu movntdqa"},
    {"movntdq", AS(SIMD, INT_ALU), "movntps movntpd"},
    {"movss", AS(FP_MISC, INT_ALU), ""},
    {"movsd", AS(FP_MISC, INT_ALU), ""},
    {"movq", AS(FP_MISC, SIMD_MISC), "movd"},
    {"movlps", AS(SIMD, INT_ALU), "movlpd"},
    {"movhps", AS(SIMD, INT_ALU), "movhpd movlhps punpcklqdq unpcklpd"},
    {"movhlps", AS(SIMD, INT_ALU), ""},
    {"movddup", AS(SIMD, INT_ALU), ""},
    {"unpckhpd", AS(SIMD, INT_ALU), "punpckhqdq"},
    {"punpckl", SHUFFLE, "punpckl* unpcklps"},
    {"punpckh", SHUFFLE, "punpckh* unpckhps"},
    {"pack", SHUFFLE, "pack*"},
    {"shufps", SHUFFLE, "shufpd"},
    {"pshufd", SHUFFLE, ""},
    {"pshuflw", SHUFFLE, ""},
    {"pshufhw", SHUFFLE, ""},
    {"pshufb", SHUFFLE, ""},
    {"palignr", SHUFFLE, "insertps"},
    {"blend", SHUFFLE, "blend* pblend* pabs*"},
    {"pmovzx", SHUFFLE, "pmovzx* pmovsx*"},
    {"pinsr", SHUFFLE, "pinsr*"},
    {"pextr", SHUFFLE, "pextr* extractps"},
    {"pmovmskb", SHUFFLE, "movmskp*"},
    {"pxor", AS(SIMD, SIMD_ALU), "pxor* pand* por*"},
    {"andps", AS(SIMD, SIMD_ALU), "andpd andnp* orp*"},
    {"xorps", AS(SIMD, SIMD_ALU), "xorpd"},
    {"padd", AS(SIMD, SIMD_ADD), "padd* psub* pavg* psadbw"},
    {"pcmpistri", AS(SIMD, SIMD_CMP), "pcmpistr* pcmpestr* ptest testp*"},
    {"pcmp", AS(SIMD, SIMD_CVT), "pcmp*"},
    {"pmin", AS(SIMD, SIMD_CMP), "pmin* pmax*"},
    {"pmul", AS(SIMD, SIMD_MULT), "pmul*"},
    {"pmaddwd", AS(SIMD, SIMD_MULT), "pmadd*"},
    {"pslldq", AS(SIMD, SIMD_SHIFT), ""},
    {"psrldq", AS(SIMD, SIMD_SHIFT), ""},
    {"psll", AS(SIMD, SIMD_SHIFT), "psll* psrl* psra*"},
    {"aes", AS(SIMD, SIMD_MULT), "aes* sha1* sha256* pclmul*"},

    {"addsd", AS(FP_ADD, SIMD_FLOAT_ADD), "addss subsd subss"},
    {"addpd", AS(FP_ADD, SIMD_FLOAT_ADD), "addps subpd subps addsubp*"},
    {"haddpd", AS(FP_ADD, SIMD_FLOAT_ADD), "hsubpd"},
    {"haddps", AS(FP_ADD, SIMD_FLOAT_ADD), "hsubps"},
    {"mulsd", AS(FP_MULTIPLY, SIMD_FLOAT_MULT), "mulss"},
    {"mulpd", AS(FP_MULTIPLY, SIMD_FLOAT_MULT), "mulps dpp*"},
    {"fmadd", AS(FP_FUSED, SIMD_FLOAT_MULT_ACC), "fmadd* fmsub* fnmadd* fnmsub*"},
    {"divsd", AS(FP_DIVIDE, SIMD_FLOAT_DIV), "divss"},
    {"divpd", AS(FP_DIVIDE, SIMD_FLOAT_DIV), "divps"},
    {"sqrtsd", AS(FP_SQRT, SIMD_FLOAT_SQRT), "sqrtss"},
    {"sqrtpd", AS(FP_SQRT, SIMD_FLOAT_SQRT), "sqrtps"},
    {"rcpss", AS(FP_MISC, SIMD_FLOAT_ALU), "rsqrtss"},
    {"rcpps", AS(FP_MISC, SIMD_FLOAT_ALU), "rsqrtps"},
    {"minsd", AS(FP_ADD, SIMD_FLOAT_CMP), "minss maxsd maxss"},
    {"minpd", AS(FP_ADD, SIMD_FLOAT_CMP), "minps maxpd maxps"},
    {"cmpsd", AS(FP_ADD, SIMD_FLOAT_CVT), "cmpss"},
    {"cmppd", AS(FP_ADD, SIMD_FLOAT_CVT), "cmpps"},
    {"comisd", AS(FP_ADD, SIMD_FLOAT_CVT), "comiss ucomis*"},
    {"cvtsi2sd", AS(FP_ADD, SIMD_FLOAT_CVT), "cvtsi2ss"},
    {"cvtsd2si", AS(FP_ADD, SIMD_FLOAT_CVT), "cvtss2si cvttsd2si cvttss2si"},
    {"cvtss2sd", AS(FP_ADD, SIMD_FLOAT_CVT), "cvtsd2ss"},
    {"cvtps2pd", AS(FP_ADD, SIMD_FLOAT_CVT), "cvtdq2pd"},
    {"cvtpd2ps", AS(FP_ADD, SIMD_FLOAT_CVT), "cvtpd2dq cvttpd2dq"},
    {"cvtdq2ps", AS(FP_ADD, SIMD_FLOAT_CVT), "cvt*"},
    {"roundsd", AS(FP_MISC, SIMD_MISC), "roundss"},

    {"fld", AS(FP_MISC, INT_ALU), "fild fld1 fldz fldpi fldl*"},
    {"fst", AS(FP_MISC, INT_ALU), "fist fcmov*"},
    {"fstp", AS(FP_MISC, INT_ALU), "fistp fisttp"},
    {"fxch", AS(FP_MISC, INT_ALU), ""},
    {"fadd", AS(FP_ADD, FLOAT_ADD), "fsub fsubr fiadd fisub*"},
    {"faddp", AS(FP_ADD, FLOAT_ADD), "fsubp fsubrp"},
    {"fmul", AS(FP_MULTIPLY, FLOAT_MULT), "fimul"},
    {"fmulp", AS(FP_MULTIPLY, FLOAT_MULT), ""},
    {"fdiv", AS(FP_DIVIDE, FLOAT_DIV), "fdivr fidiv*"},
    {"fdivp", AS(FP_DIVIDE, FLOAT_DIV), "fdivrp fprem*"},
    {"fsqrt", AS(FP_SQRT, FLOAT_SQRT), "fsin* fcos fptan fpatan fyl2x* f2xm1"},
    {"fabs", AS(FP_MISC, FLOAT_ADD), "fchs"},
    {"fcomi", AS(FP_ADD, FLOAT_CMP), "fucomi"},
    {"fcomip", AS(FP_ADD, FLOAT_CMP), "fucomip"},
};
_Static_assert(COUNT_OF(opcodes) <= X86_MAX_OPCODES, "tables by opcode have room");
_Static_assert(OPCODE_FIRST_X86_64 + X86_MAX_OPCODES <= OPCODE_LIMIT, "models have room");

static unsigned other_index(const X86Instruction *instruction) {
    if (instruction->whole.meta.isa_ext == ZYDIS_ISA_EXT_X87)
        return OTHER_X87;
    for (int i = 0; i < instruction->whole.operand_count_visible; i++) {
        const ZydisDecodedOperand *operand = &instruction->operands[i];
        unsigned reg = operand->type == ZYDIS_OPERAND_TYPE_REGISTER
                           ? x86_register(operand->reg.value)
                           : X86_NO_REGISTER;
        if (reg >= REG_V0 && reg < REG_FLAGS)
            return OTHER_VECTOR;
    }
    switch (instruction->whole.meta.category) {
    case ZYDIS_CATEGORY_SYSTEM:
    case ZYDIS_CATEGORY_INTERRUPT:
    case ZYDIS_CATEGORY_IO:
    case ZYDIS_CATEGORY_XSAVE:
    case ZYDIS_CATEGORY_RDRAND:
    case ZYDIS_CATEGORY_RDSEED:
    case ZYDIS_CATEGORY_RDPID:
    case ZYDIS_CATEGORY_PKU:
        return OTHER_SYSTEM;
    default:
        return OTHER_INTEGER;
    }
}

/* 0 if no row lists it. */
static unsigned listed_index(const char *mnemonic) {
    for (unsigned i = OTHER_SYSTEM + 1; i < COUNT_OF(opcodes); i++)
        if (!strcmp(opcodes[i].name, mnemonic) || words_include(opcodes[i].others, mnemonic))
            return i;
    return 0;
}

uint16_t x86_opcode_of(const X86Instruction *instruction) {
    /* Each is listed_index + 1, once known. Threads that race store the same value. */
    static _Atomic uint16_t known[ZYDIS_MNEMONIC_MAX_VALUE + 1];
    ZydisMnemonic mnemonic = instruction->whole.mnemonic;
    /* Two mnemonics name both an SSE instruction and a string instruction. */
    if (instruction->whole.meta.category == ZYDIS_CATEGORY_STRINGOP)
        mnemonic = mnemonic == ZYDIS_MNEMONIC_MOVSD   ? ZYDIS_MNEMONIC_MOVSB
                   : mnemonic == ZYDIS_MNEMONIC_CMPSD ? ZYDIS_MNEMONIC_CMPSB
                                                      : mnemonic;
    unsigned index = atomic_load_explicit(&known[mnemonic], memory_order_relaxed);
    if (!index) {
        const char *name = ZydisMnemonicGetString(mnemonic);
        index = listed_index(name + (name[0] == 'v')) + 1;
        atomic_store_explicit(&known[mnemonic], (uint16_t)index, memory_order_relaxed);
    }
    return (uint16_t)(OPCODE_FIRST_X86_64 + (index > 1 ? index - 1 : other_index(instruction)));
}

const X86Opcode *x86_opcode(unsigned opcode) {
    static const X86Opcode unknown = {"unknown", AS(UNKNOWN, INT_ALU), ""};
    unsigned index = opcode - OPCODE_FIRST_X86_64;
    return index < COUNT_OF(opcodes) ? &opcodes[index] : &unknown;
}
