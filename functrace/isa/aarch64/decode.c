#include "functrace/isa/aarch64/decode.h"

#include "functrace/isa/aarch64/fields.h"
#include "functrace/isa/aarch64/opcodes.h"

#include <pthread.h>
#include <string.h>

_Static_assert((int)OPCODE_COUNT <= (int)OPCODE_FIRST_RISCV64, "each ISA has a range of opcodes");

typedef struct Form {
    struct {
        uint32_t mask, value;
    } bits;
    uint8_t insn_class;
    char operands[11];
    const char *name;
} Form;

#define BRACED(mask, value)                                                                        \
    { mask, value }
#define FORM(name, bits, insn_class, operands) {BRACED bits, insn_class, operands, #name},
static const Form forms[OPCODE_COUNT] = {{{0, 0}, CLASS_UNKNOWN, "=", "unknown"},
                                         OPCODE_FORMS(FORM)};

/* For each top byte of an encoding, the set of forms that it may be. */
enum { SET_WORDS = (OPCODE_COUNT + 63) / 64 };
static uint64_t candidates[256][SET_WORDS];

static void index_forms(void) {
    for (unsigned opcode = 1; opcode < OPCODE_COUNT; opcode++)
        for (uint32_t top = 0; top < 256; top++)
            if ((top & forms[opcode].bits.mask >> 24) == forms[opcode].bits.value >> 24)
                candidates[top][opcode / 64] |= UINT64_C(1) << opcode % 64;
}

static uint16_t find_opcode(uint32_t insn) {
    static pthread_once_t indexed = PTHREAD_ONCE_INIT;
    pthread_once(&indexed, index_forms);
    for (int word = 0; word < SET_WORDS; word++) {
        for (uint64_t set = candidates[insn >> 24][word]; set; set &= set - 1) {
            int opcode = word * 64 + __builtin_ctzll(set);
            if ((insn & forms[opcode].bits.mask) == forms[opcode].bits.value)
                return (uint16_t)opcode;
        }
    }
    return OPCODE_UNKNOWN;
}

/* Consecutive registers. Vector registers wrap from v31 to v0. */
typedef struct RegisterRun {
    unsigned first, count;
} RegisterRun;

static RegisterRun general(unsigned number) {
    return (RegisterRun){number, number != 31};
}

static RegisterRun vectors(unsigned number, unsigned count) {
    return (RegisterRun){REG_V0 + number, count};
}

/* The letters are explained in opcodes.h. */
static RegisterRun operand(uint32_t insn, char letter, RegisterRun before) {
    unsigned d = field(insn, 0, 5), n = field(insn, 5, 5);
    unsigned m = field(insn, 16, 5), a = field(insn, 10, 5);
    // clang-format off
    switch (letter) {
    case 'd': return general(d);
    case 'n': return general(n);
    case 'm': return general(m);
    case 'a': return general(a);
    case 'D': return vectors(d, 1);
    case 'N': return vectors(n, 1);
    case 'M': return vectors(m, 1);
    case 'A': return vectors(a, 1);
    case 'p': return (RegisterRun){d, 1};
    case 's': return (RegisterRun){n, 1};
    case '+': return general(before.first + 1);
    case 'f': return (RegisterRun){REG_FLAGS, 1};
    case 'l': return general(30);
    case '0': return general(0);
    case '8': return general(8);
    case 'H': return vectors(d, flag(insn, 30) && !flag(insn, 28));
    case 'E': return vectors(flag(insn, 23) ? m : m % 16, 1);
    case 'L': return vectors(d, structure_registers(insn));
    case 'T': return vectors(n, field(insn, 13, 2) + 1);
    case 'w': return (RegisterRun){n, flag(insn, 23)};
    case 'i': return general(flag(insn, 23) ? m : 31);
    default:  return (RegisterRun){0, 0};
    }
    // clang-format on
}

/* Lists each register once, and returns how many there are. */
static uint8_t list_registers(uint32_t insn, const char *letters, uint8_t *registers) {
    uint8_t count = 0;
    RegisterRun run = {0, 0};
    for (; *letters && *letters != '='; letters++) {
        run = operand(insn, *letters, run);
        for (unsigned i = 0; i < run.count; i++) {
            uint8_t reg = (uint8_t)(run.first / 32 * 32 + (run.first + i) % 32);
            if (!memchr(registers, reg, count))
                registers[count++] = reg;
        }
    }
    return count;
}

static int32_t branch_offset(uint32_t insn, Opcode opcode) {
    switch (opcode) {
    case OPCODE_b:
    case OPCODE_bl:
        return 4 * signed_field(insn, 0, 26);
    case OPCODE_b_cond:
    case OPCODE_cbz:
    case OPCODE_cbnz:
        return 4 * signed_field(insn, 5, 19);
    case OPCODE_tbz:
    case OPCODE_tbnz:
        return 4 * signed_field(insn, 5, 14);
    default:
        return 0;
    }
}

/* The data cache operations that take an address: dc ivac, cvac, cvau, cvap, cvadp and civac. */
static uint16_t maintenance_of(uint32_t insn) {
    enum { IVAC = 6, CVAC = 10, CIVAC = 14 };
    unsigned which = field(insn, 8, 4);
    if ((insn & 0xf0e0) != 0x7020 || (which != IVAC && (which < CVAC || which > CIVAC)))
        return 0;
    return (which != IVAC ? INSN_CLEANS_LINE : 0) |
           (which == IVAC || which == CIVAC ? INSN_INVALIDATES_LINE : 0);
}

static uint16_t traits_of(uint32_t insn, Opcode opcode) {
    bool streams = opcode >= OPCODE_ldp && opcode <= OPCODE_stp_v_pre && !field(insn, 23, 2);
    // clang-format off
    switch (opcode) {
    case OPCODE_sys:       return maintenance_of(insn);
    case OPCODE_dc_zva:    return INSN_WRITES | INSN_ZEROES_BLOCK;
    case OPCODE_sve_load:  return INSN_UNTAUGHT_VECTOR | INSN_READS;
    case OPCODE_sve_store: return INSN_UNTAUGHT_VECTOR | INSN_WRITES;
    case OPCODE_m5op:      return INSN_MARKER;
    default:               break;
    }
    switch (forms[opcode].insn_class) {
    case CLASS_LOAD:       return INSN_READS | (streams ? INSN_NON_TEMPORAL : 0);
    case CLASS_STORE:      return INSN_WRITES | (streams ? INSN_NON_TEMPORAL : 0);
    case CLASS_ATOMIC:     return INSN_READS | INSN_WRITES;
    case CLASS_PREFETCH:   return flag(insn, 0) ? INSN_NON_TEMPORAL : 0;
    case CLASS_SVE:        return INSN_UNTAUGHT_VECTOR;
    default:               return 0;
    }
    // clang-format on
}

Decoded decode(uint32_t insn) {
    uint16_t opcode = find_opcode(insn);
    const Form *form = &forms[opcode];
    Decoded decoded = {.branch_offset = branch_offset(insn, opcode),
                       .opcode = opcode,
                       .insn_class = form->insn_class,
                       .traits = traits_of(insn, opcode)};
    decoded.destination_count = list_registers(insn, form->operands, decoded.destinations);
    decoded.source_count = list_registers(insn, strchr(form->operands, '=') + 1, decoded.sources);
    return decoded;
}

const char *opcode_name(uint16_t opcode) {
    return forms[opcode < OPCODE_COUNT ? opcode : OPCODE_UNKNOWN].name;
}
