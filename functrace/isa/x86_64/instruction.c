#include "functrace/isa/x86_64/instruction.h"

bool x86_parse_bytes(const uint8_t *bytes, size_t available, X86Instruction *instruction) {
    ZydisDecoder decoder;
    ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
    /* QEMU and gem5 run MPX's instructions as the nops that they were before it. */
    ZydisDecoderEnableMode(&decoder, ZYDIS_DECODER_MODE_MPX, ZYAN_FALSE);
    return ZYAN_SUCCESS(ZydisDecoderDecodeFull(&decoder, bytes, available, &instruction->whole,
                                               instruction->operands));
}

bool x86_parse(const Encoding *encoding, X86Instruction *instruction) {
    return encoding->length <= MAX_INSN_BYTES &&
           x86_parse_bytes(encoding->bytes, encoding->length, instruction) &&
           instruction->whole.length == encoding->length;
}

unsigned x86_register(ZydisRegister reg) {
    switch (ZydisRegisterGetClass(reg)) {
    case ZYDIS_REGCLASS_GPR8:
    case ZYDIS_REGCLASS_GPR16:
    case ZYDIS_REGCLASS_GPR32:
    case ZYDIS_REGCLASS_GPR64:
        reg = ZydisRegisterGetLargestEnclosing(ZYDIS_MACHINE_MODE_LONG_64, reg);
        return reg == ZYDIS_REGISTER_RSP ? REG_SP : (unsigned)(reg - ZYDIS_REGISTER_RAX);
    case ZYDIS_REGCLASS_XMM:
    case ZYDIS_REGCLASS_YMM:
    case ZYDIS_REGCLASS_ZMM:
        return REG_V0 + (unsigned)ZydisRegisterGetId(reg) % X86_VECTORS;
    case ZYDIS_REGCLASS_X87:
    case ZYDIS_REGCLASS_MMX:
        return X86_ST0 + (unsigned)ZydisRegisterGetId(reg);
    default:
        return reg >= ZYDIS_REGISTER_FLAGS && reg <= ZYDIS_REGISTER_RFLAGS ? REG_FLAGS
                                                                           : X86_NO_REGISTER;
    }
}

const ZydisDecodedOperand *x86_address_operand(const X86Instruction *instruction) {
    for (int i = 0; i < instruction->whole.operand_count; i++)
        if (instruction->operands[i].type == ZYDIS_OPERAND_TYPE_MEMORY)
            return &instruction->operands[i];
    return NULL;
}

/* Zydis lists these operands as read, though no data comes of them. */
static bool only_names_a_line(const ZydisDecodedInstruction *whole) {
    switch (whole->meta.category) {
    case ZYDIS_CATEGORY_NOP:
    case ZYDIS_CATEGORY_WIDENOP:
    case ZYDIS_CATEGORY_PREFETCH:
    case ZYDIS_CATEGORY_PREFETCHWT1:
    case ZYDIS_CATEGORY_CLFLUSHOPT:
    case ZYDIS_CATEGORY_CLWB:
    case ZYDIS_CATEGORY_CLDEMOTE:
        return true;
    default:
        return whole->mnemonic == ZYDIS_MNEMONIC_CLFLUSH;
    }
}

static const ZydisDecodedOperand *find_access(const X86Instruction *instruction, unsigned actions) {
    if (only_names_a_line(&instruction->whole))
        return NULL;
    for (int i = 0; i < instruction->whole.operand_count; i++) {
        const ZydisDecodedOperand *operand = &instruction->operands[i];
        if (operand->type == ZYDIS_OPERAND_TYPE_MEMORY &&
            operand->mem.type != ZYDIS_MEMOP_TYPE_AGEN && operand->actions & actions)
            return operand;
    }
    return NULL;
}

const ZydisDecodedOperand *x86_first_access(const X86Instruction *instruction) {
    const ZydisDecodedOperand *read = find_access(instruction, ZYDIS_OPERAND_ACTION_MASK_READ);
    return read ? read : find_access(instruction, ZYDIS_OPERAND_ACTION_MASK_WRITE);
}

unsigned x86_access_traits(const X86Instruction *instruction) {
    return (find_access(instruction, ZYDIS_OPERAND_ACTION_MASK_READ) ? INSN_READS : 0) |
           (find_access(instruction, ZYDIS_OPERAND_ACTION_MASK_WRITE) ? INSN_WRITES : 0);
}
