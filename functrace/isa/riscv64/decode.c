#include "functrace/isa/riscv64/expand.h"
#include "functrace/isa/riscv64/instruction.h"

_Static_assert(OPCODE_FIRST_RISCV64 + RISCV_FORM_COUNT <= OPCODE_FIRST_X86_64,
               "each ISA has a range of opcodes");

enum { CACHE_BLOCK = 64, VECTOR_BYTES = 16 };
enum { X_RA = 1, X_SP = 2, X_A0 = 10, X_A7 = 17 };

#define BRACED(mask, value)                                                                        \
    { mask, value }
#define FORM(name, bits, insn_class, op_class, mnemonic, operands)                                 \
    {BRACED bits, insn_class, OPCLASS_##op_class, "rv_" #name, mnemonic, operands},
const RiscvFormInfo riscv_forms[RISCV_FORM_COUNT] = {
    {{0, 0}, CLASS_UNKNOWN, OPCLASS_INT_ALU, "unknown", "?", ""}, RISCV_FORMS(FORM)};

RiscvInstruction riscv_instruction(const Encoding *encoding) {
    uint32_t word = riscv_expand(encoding_word(encoding));
    for (RiscvForm form = RISCV_unknown + 1; form < RISCV_FORM_COUNT; form++)
        if ((word & riscv_forms[form].bits.mask) == riscv_forms[form].bits.value)
            return (RiscvInstruction){word, form, &riscv_forms[form]};
    return (RiscvInstruction){word, RISCV_unknown, riscv_forms};
}

static int32_t bits_at(uint32_t word, unsigned low, unsigned width, unsigned place) {
    return (int32_t)(field(word, low, width) << place);
}

int32_t riscv_operand(uint32_t word, char letter) {
    int32_t sign = signed_field(word, 31, 1);
    // clang-format off
    switch (letter) {
    case 'd': case 'D': case 'V': case 'Y': return bits_at(word, 7, 5, 0);
    case 's': case 'S': case 'X': case 'z': return bits_at(word, 15, 5, 0);
    case 't': case 'T': case 'W':           return bits_at(word, 20, 5, 0);
    case 'R': return bits_at(word, 27, 5, 0);
    case 'i': return signed_field(word, 20, 12);
    case 'P': return signed_field(word, 25, 7) * 32;
    case 'q': return signed_field(word, 25, 7) * 32 + bits_at(word, 7, 5, 0);
    case 'u': return bits_at(word, 12, 20, 0);
    case '>': return bits_at(word, 20, 6, 0);
    case 'c': return bits_at(word, 20, 12, 0);
    case 'k': return bits_at(word, 25, 7, 0);
    case 'm': return bits_at(word, 12, 3, 0);
    case 'b': return sign * (1 << 12) + bits_at(word, 7, 1, 11) + bits_at(word, 25, 6, 5) +
                     bits_at(word, 8, 4, 1);
    case 'j': return sign * (1 << 20) + bits_at(word, 12, 8, 12) + bits_at(word, 20, 1, 11) +
                     bits_at(word, 21, 10, 1);
    default:  return 0;
    }
    // clang-format on
}

/* By role: a0, the first argument, is 0, and x3 to x9 follow x31. Not for x0. */
static uint8_t general_register(int32_t x) {
    if (x == X_RA || x == X_SP)
        return x == X_RA ? REG_LINK : REG_SP;
    return (uint8_t)(x >= X_A0 ? x - X_A0 : x + 19);
}

static void add_source(Decoded *decoded, uint8_t reg) {
    if (!memchr(decoded->sources, reg, decoded->source_count))
        decoded->sources[decoded->source_count++] = reg;
}

static void add_operand(Decoded *decoded, uint32_t word, char letter) {
    int32_t number = riscv_operand(word, letter);
    bool general = strchr("dst", letter);
    if (letter == 'b' || letter == 'j')
        decoded->branch_offset = number;
    if (general ? !number : !strchr("DSTRVXWY", letter))
        return;
    uint8_t reg = general ? general_register(number) : (uint8_t)(REG_V0 + number);
    if (strchr("dDV", letter))
        decoded->destinations[decoded->destination_count++] = reg;
    else
        add_source(decoded, reg);
}

static uint16_t traits_of(RiscvInstruction insn) {
    // clang-format off
    switch (insn.form) {
    case RISCV_m5op:      return INSN_MARKER;
    case RISCV_cbo_clean: return INSN_CLEANS_LINE;
    case RISCV_cbo_inval: return INSN_INVALIDATES_LINE;
    case RISCV_cbo_flush: return INSN_CLEANS_LINE | INSN_INVALIDATES_LINE;
    case RISCV_cbo_zero:  return INSN_WRITES | INSN_ZEROES_BLOCK;
    default:              break;
    }
    switch (insn.info->insn_class) {
    case CLASS_LOAD:      return INSN_READS;
    case CLASS_STORE:     return INSN_WRITES;
    case CLASS_ATOMIC:    return INSN_READS | INSN_WRITES;
    case CLASS_SVE:       break;
    default:              return 0;
    }
    // clang-format on
    return INSN_UNTAUGHT_VECTOR | (insn.info->op_class == OPCLASS_FLOAT_MEM_READ ? INSN_READS : 0) |
           (insn.info->op_class == OPCLASS_FLOAT_MEM_WRITE ? INSN_WRITES : 0);
}

Decoded riscv_decode(const Encoding *encoding) {
    RiscvInstruction insn = riscv_instruction(encoding);
    if (insn.form == RISCV_unknown)
        return (Decoded){0};
    Decoded decoded = {.opcode = (uint16_t)(OPCODE_FIRST_RISCV64 + insn.form),
                       .insn_class = insn.info->insn_class,
                       .traits = traits_of(insn)};
    for (const char *letter = insn.info->operands; *letter; letter++)
        add_operand(&decoded, insn.word, *letter);
    if (insn.form == RISCV_ecall) {
        decoded.destinations[decoded.destination_count++] = general_register(X_A0);
        add_source(&decoded, general_register(X_A0));
        add_source(&decoded, general_register(X_A7));
    }
    return decoded;
}

Addressing riscv_addressing(const Encoding *encoding) {
    RiscvInstruction insn = riscv_instruction(encoding);
    const char *operands = insn.info->operands, *base = strstr(operands, "(s)");
    int32_t x = riscv_operand(insn.word, 's');
    bool indexed = insn.form == RISCV_vload_indexed || insn.form == RISCV_vstore_indexed;
    if (!base || !x || indexed || class_is_branch(insn.info->insn_class))
        return (Addressing){NO_BASE_OFFSET, 0};
    return (Addressing){base == operands ? 0 : riscv_operand(insn.word, base[-1]),
                        general_register(x)};
}

uint32_t riscv_access_size(const Encoding *encoding) {
    RiscvInstruction insn = riscv_instruction(encoding);
    if (insn.form >= RISCV_cbo_inval && insn.form <= RISCV_cbo_zero)
        return CACHE_BLOCK;
    if (insn.info->insn_class == CLASS_SVE)
        return VECTOR_BYTES; /* a guess: the length is in a register */
    return insn.info->insn_class == CLASS_PREFETCH ? 1 : 1U << field(insn.word, 12, 2);
}
