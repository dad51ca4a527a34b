#include "base/util.h"
#include "functrace/isa/x86_64/opcodes.h"
#include "functrace/isa/x86_64/words.h"
#include "functrace/isa/x86_64/x86_64.h"

#include <stdio.h>

int x86_64_marker(const uint8_t *bytes, size_t available) {
    bool marker = available >= X86_64_MARKER_BYTES && bytes[0] == 0x0f && bytes[1] == 0x04;
    return marker ? bytes[2] | bytes[3] << 8 : -1;
}

static bool is_marker(const Encoding *encoding) {
    return encoding->length == X86_64_MARKER_BYTES &&
           x86_64_marker(encoding->bytes, encoding->length) >= 0;
}

unsigned x86_64_length(const uint8_t *bytes, size_t available) {
    X86Instruction instruction;
    if (x86_64_marker(bytes, available) >= 0)
        return X86_64_MARKER_BYTES;
    return x86_parse_bytes(bytes, available, &instruction) ? instruction.whole.length : 0;
}

static unsigned vector_traits(const ZydisDecodedInstruction *whole) {
    switch (whole->meta.isa_ext) {
    case ZYDIS_ISA_EXT_AVX512EVEX:
    case ZYDIS_ISA_EXT_AVX512VEX:
        return INSN_UNTAUGHT_VECTOR | INSN_AVX512;
    case ZYDIS_ISA_EXT_BMI1:
    case ZYDIS_ISA_EXT_BMI2:
        return 0;
    default:
        return whole->encoding == ZYDIS_INSTRUCTION_ENCODING_EVEX
                   ? INSN_UNTAUGHT_VECTOR | INSN_AVX512
               : whole->encoding == ZYDIS_INSTRUCTION_ENCODING_LEGACY ? 0
                                                                      : INSN_UNTAUGHT_VECTOR;
    }
}

static unsigned cache_traits(ZydisMnemonic mnemonic) {
    if (mnemonic == ZYDIS_MNEMONIC_CLFLUSH || mnemonic == ZYDIS_MNEMONIC_CLFLUSHOPT)
        return INSN_CLEANS_LINE | INSN_INVALIDATES_LINE;
    if (mnemonic == ZYDIS_MNEMONIC_CLWB)
        return INSN_CLEANS_LINE;
    bool streams = words_include("movnt* vmovnt* maskmov* vmaskmovdqu movdir*",
                                 ZydisMnemonicGetString(mnemonic));
    return streams ? INSN_NON_TEMPORAL : 0;
}

static unsigned traits_of(const X86Instruction *instruction) {
    const ZydisDecodedInstruction *whole = &instruction->whole;
    bool repeats =
        whole->meta.category == ZYDIS_CATEGORY_STRINGOP &&
        whole->attributes & (ZYDIS_ATTRIB_HAS_REP | ZYDIS_ATTRIB_HAS_REPE | ZYDIS_ATTRIB_HAS_REPNE);
    bool divides = whole->mnemonic == ZYDIS_MNEMONIC_DIV || whole->mnemonic == ZYDIS_MNEMONIC_IDIV;
    return x86_access_traits(instruction) | vector_traits(whole) | cache_traits(whole->mnemonic) |
           (repeats ? INSN_REPEATS : 0) | (divides ? INSN_VALUE_TIMED : 0);
}

static InsnClass class_of(const X86Instruction *instruction, const Decoded *decoded) {
    InsnClass listed = x86_opcode(decoded->opcode)->insn_class;
    bool direct = instruction->operands[0].type == ZYDIS_OPERAND_TYPE_IMMEDIATE;
    if (listed == CLASS_JUMP && !direct)
        return CLASS_JUMP_INDIRECT;
    if (listed == CLASS_CALL && !direct)
        return CLASS_CALL_INDIRECT;
    if (class_is_branch(listed) || listed == CLASS_SYSCALL)
        return listed;
    if (decoded->traits & INSN_WRITES) {
        bool locked = instruction->whole.attributes & ZYDIS_ATTRIB_HAS_LOCK ||
                      instruction->whole.mnemonic == ZYDIS_MNEMONIC_XCHG;
        return locked ? CLASS_ATOMIC : CLASS_STORE;
    }
    return decoded->traits & INSN_READS ? CLASS_LOAD : listed;
}

static void enlist(uint8_t *registers, uint8_t *count, unsigned limit, ZydisRegister name) {
    unsigned reg = x86_register(name);
    if (reg != X86_NO_REGISTER && *count < limit && !memchr(registers, (int)reg, *count))
        registers[(*count)++] = (uint8_t)reg;
}

static void add_source(Decoded *decoded, ZydisRegister name) {
    enlist(decoded->sources, &decoded->source_count, MAX_SOURCES, name);
}

/* A write that may not happen, or that leaves part of a general register, keeps the old value. */
static bool keeps_old_value(const ZydisDecodedOperand *operand) {
    unsigned reg = x86_register(operand->reg.value);
    return reg != REG_FLAGS && (operand->actions & ZYDIS_OPERAND_ACTION_CONDWRITE ||
                                (reg < REG_V0 && operand->size < 32));
}

/* Address registers come first among the sources. */
static void list_registers(const X86Instruction *instruction, Decoded *decoded) {
    const ZydisDecodedOperand *operands = instruction->operands;
    for (int i = 0; i < instruction->whole.operand_count; i++) {
        if (operands[i].type == ZYDIS_OPERAND_TYPE_MEMORY) {
            add_source(decoded, operands[i].mem.base);
            add_source(decoded, operands[i].mem.index);
        }
    }
    for (int i = 0; i < instruction->whole.operand_count; i++) {
        if (operands[i].type != ZYDIS_OPERAND_TYPE_REGISTER)
            continue;
        if (operands[i].actions & ZYDIS_OPERAND_ACTION_MASK_READ || keeps_old_value(&operands[i]))
            add_source(decoded, operands[i].reg.value);
        if (operands[i].actions & ZYDIS_OPERAND_ACTION_MASK_WRITE)
            enlist(decoded->destinations, &decoded->destination_count, MAX_DESTINATIONS,
                   operands[i].reg.value);
    }
}

Decoded x86_64_decode(const Encoding *encoding) {
    X86Instruction instruction;
    if (is_marker(encoding))
        return (Decoded){.opcode = X86_OPCODE_MARKER,
                         .insn_class = CLASS_SYSTEM,
                         .destination_count = 1,
                         .destinations = {X86_RAX},
                         .traits = INSN_MARKER};
    if (!x86_parse(encoding, &instruction))
        return (Decoded){.opcode = OPCODE_UNKNOWN, .insn_class = CLASS_UNKNOWN};
    Decoded decoded = {.opcode = x86_opcode_of(&instruction),
                       .traits = (uint16_t)traits_of(&instruction)};
    decoded.insn_class = class_of(&instruction, &decoded);
    if (decoded.insn_class != CLASS_NOP)
        list_registers(&instruction, &decoded);
    const ZydisDecodedOperand *first = &instruction.operands[0];
    if (class_is_branch(decoded.insn_class) && first->type == ZYDIS_OPERAND_TYPE_IMMEDIATE &&
        first->imm.is_relative)
        decoded.branch_offset = (int32_t)MIN(first->imm.value.s + encoding->length, INT32_MAX);
    return decoded;
}

uint32_t x86_64_access_size(const Encoding *encoding) {
    X86Instruction instruction;
    if (!x86_parse(encoding, &instruction))
        return 0;
    const ZydisDecodedOperand *access = x86_first_access(&instruction);
    return access ? MAX(access->size / 8U, 1U) : 1;
}

static bool is_per_thread(const ZydisDecodedOperandMem *memory) {
    return memory->segment == ZYDIS_REGISTER_FS || memory->segment == ZYDIS_REGISTER_GS;
}

Addressing x86_64_addressing(const Encoding *encoding) {
    Addressing none = {.offset = NO_BASE_OFFSET};
    X86Instruction instruction;
    if (!x86_parse(encoding, &instruction))
        return none;
    const ZydisDecodedOperand *access = x86_first_access(&instruction);
    if (!access || access->mem.index != ZYDIS_REGISTER_NONE || is_per_thread(&access->mem) ||
        x86_register(access->mem.base) == X86_NO_REGISTER)
        return none;
    unsigned base = x86_register(access->mem.base);
    bool pushes = access->visibility == ZYDIS_OPERAND_VISIBILITY_HIDDEN && base == REG_SP &&
                  access->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE;
    return (Addressing){.offset = pushes ? -(access->size / 8) : (int32_t)access->mem.disp.value,
                        .base = (uint8_t)base};
}

static int address_register(ZydisRegister reg) {
    if (reg == ZYDIS_REGISTER_RIP || reg == ZYDIS_REGISTER_EIP)
        return X86_64_NEXT_PC;
    return reg == ZYDIS_REGISTER_NONE ? X86_64_NO_REGISTER : ZydisRegisterGetId(reg);
}

bool x86_64_named_address(const Encoding *encoding, X86Address *address) {
    X86Instruction instruction;
    const ZydisDecodedOperand *operand =
        x86_parse(encoding, &instruction) ? x86_address_operand(&instruction) : NULL;
    if (!operand || operand->mem.type == ZYDIS_MEMOP_TYPE_VSIB)
        return false;
    *address = (X86Address){.displacement = operand->mem.disp.value,
                            .base = address_register(operand->mem.base),
                            .index = address_register(operand->mem.index),
                            .scale = operand->mem.scale,
                            .per_thread = is_per_thread(&operand->mem)};
    return true;
}

const char *x86_64_mnemonic(const Encoding *encoding) {
    X86Instruction instruction;
    if (is_marker(encoding))
        return x86_opcode(X86_OPCODE_MARKER)->name;
    return x86_parse(encoding, &instruction) ? ZydisMnemonicGetString(instruction.whole.mnemonic)
                                             : "unknown";
}

bool x86_64_is_unsteady(const Encoding *encoding) {
    return words_include("rdtsc rdtscp rdpmc rdrand rdseed rdpid", x86_64_mnemonic(encoding));
}

static bool format(uint64_t pc, const X86Instruction *instruction, Assembly *assembly) {
    ZydisFormatter formatter;
    ZydisFormatterInit(&formatter, ZYDIS_FORMATTER_STYLE_INTEL);
    ZydisFormatterSetProperty(&formatter, ZYDIS_FORMATTER_PROP_HEX_UPPERCASE, ZYAN_FALSE);
    const ZydisFormatterProperty paddings[] = {ZYDIS_FORMATTER_PROP_ADDR_PADDING_ABSOLUTE,
                                               ZYDIS_FORMATTER_PROP_DISP_PADDING,
                                               ZYDIS_FORMATTER_PROP_IMM_PADDING};
    for (size_t i = 0; i < COUNT_OF(paddings); i++)
        ZydisFormatterSetProperty(&formatter, paddings[i], ZYDIS_PADDING_DISABLED);
    return ZYAN_SUCCESS(ZydisFormatterFormatInstruction(
        &formatter, &instruction->whole, instruction->operands,
        instruction->whole.operand_count_visible, assembly->text, sizeof assembly->text, pc, NULL));
}

Assembly x86_64_disassemble(uint64_t pc, const Encoding *encoding) {
    Assembly assembly;
    X86Instruction instruction;
    if (is_marker(encoding)) {
        snprintf(assembly.text, sizeof assembly.text, "m5op 0x%x",
                 (unsigned)x86_64_marker(encoding->bytes, encoding->length));
    } else if (!x86_parse(encoding, &instruction) || !format(pc, &instruction, &assembly)) {
        int used = snprintf(assembly.text, sizeof assembly.text, ".byte");
        for (unsigned i = 0; i < encoding->length && i < MAX_INSN_BYTES; i++)
            used += snprintf(assembly.text + used, sizeof assembly.text - (size_t)used, "%s0x%02x",
                             i ? "," : " ", encoding->bytes[i]);
    }
    return assembly;
}
