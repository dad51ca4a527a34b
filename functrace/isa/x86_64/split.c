#include "functrace/isa/x86_64/split.h"

#include "functrace/isa/x86_64/opcodes.h"

static RegisterFile file_of(unsigned reg) {
    if (reg >= REG_FLAGS && reg < X86_T1)
        return REGFILE_FLAGS;
    return reg < REG_V0 || (reg >= X86_T1 && reg < X86_U1) ? REGFILE_INT : REGFILE_FLOAT;
}

void x86_writes(Microop *microop, unsigned reg, unsigned width) {
    if (reg == X86_NO_REGISTER || memchr(microop->destinations, (int)reg, UOP_DESTINATIONS))
        return;
    microop_writes(microop, reg);
    microop->renames[file_of(reg)]++;
    if (width < 32 && (reg < REG_V0 || (reg >= X86_T1 && reg < X86_IMPLICIT)))
        microop_reads(microop, reg);
}

static bool has_read_pc(const X86Split *split) {
    for (int i = 0; i < split->count; i++)
        if (split->microops[i].destinations[0] == X86_T7)
            return true;
    return false;
}

void x86_reads_address(X86Split *split, Microop *microop) {
    const ZydisDecodedOperand *operand = x86_address_operand(split->instruction);
    if (!operand)
        return;
    if (operand->mem.base != ZYDIS_REGISTER_RIP && operand->mem.base != ZYDIS_REGISTER_EIP) {
        microop_reads(microop, x86_register(operand->mem.base));
        microop_reads(microop, x86_register(operand->mem.index));
        return;
    }
    if (!has_read_pc(split)) {
        Microop read_pc = microop_of_class(OPCLASS_INT_ALU);
        x86_writes(&read_pc, X86_T7, 64);
        x86_emit(split, &read_pc);
    }
    microop_reads(microop, X86_T7);
}

static void append(X86Split *split, Microop microop) {
    if (split->count < MAX_MICROOPS)
        split->microops[split->count++] = microop;
}

void x86_emit(X86Split *split, const Microop *microop) {
    Microop marked = *microop, fence = microop_of_class(OPCLASS_INT_ALU);
    fence.flags = UOP_READ_BARRIER | UOP_WRITE_BARRIER;
    bool accesses = marked.operation >= OP_LOAD;
    bool locked = accesses && split->decoded->insn_class == CLASS_ATOMIC;
    if (accesses && split->decoded->traits & INSN_NON_TEMPORAL)
        marked.traits |= TRAIT_NON_TEMPORAL;
    if (locked)
        marked.traits |= TRAIT_LOCKED;
    if (locked && marked.operation == OP_LOAD) {
        marked.flags |= UOP_NON_SPECULATIVE;
        append(split, fence);
    }
    append(split, marked);
    if (locked && marked.operation == OP_STORE)
        append(split, fence);
}

/* The last operand tells: a scalar's is one element, though the others are whole registers. */
static unsigned count_halves(const X86Instruction *instruction) {
    for (int i = instruction->whole.operand_count_visible - 1; i >= 0; i--)
        if (instruction->operands[i].type != ZYDIS_OPERAND_TYPE_IMMEDIATE)
            return instruction->operands[i].size > 64 ? 2 : 1;
    return 1;
}

static bool names_vector(const Decoded *decoded) {
    for (int i = 0; i < decoded->source_count + decoded->destination_count; i++) {
        unsigned reg = i < decoded->source_count ? decoded->sources[i]
                                                 : decoded->destinations[i - decoded->source_count];
        if (file_of(reg) == REGFILE_FLOAT)
            return true;
    }
    return false;
}

/* The register operands with one of `actions`, as sources or as destinations. */
static void use_operands(const X86Split *split, Microop *microop, unsigned actions, bool high) {
    const X86Instruction *instruction = split->instruction;
    for (int i = 0; i < instruction->whole.operand_count; i++) {
        const ZydisDecodedOperand *operand = &instruction->operands[i];
        if (operand->type != ZYDIS_OPERAND_TYPE_REGISTER || !(operand->actions & actions))
            continue;
        unsigned first = x86_half(x86_register(operand->reg.value), high);
        for (unsigned reg = first; reg <= (first == REG_FLAGS ? X86_CARRY : first); reg++) {
            if (actions == ZYDIS_OPERAND_ACTION_MASK_READ)
                microop_reads(microop, reg);
            else
                x86_writes(microop, reg, operand->size);
        }
    }
}

static Microop start_access(X86Split *split, OpClass op_class, unsigned half, unsigned halves) {
    Microop access = microop_of_class(op_class);
    const ZydisDecodedOperand *operand = x86_first_access(split->instruction);
    unsigned bytes = operand ? operand->size / 8U : 0;
    if (halves == 2 && bytes >= 16 && bytes <= 64 && operand->mem.type == ZYDIS_MEMOP_TYPE_MEM) {
        access.bytes = (uint8_t)(bytes / 2);
        access.offset = (uint8_t)(half * access.bytes);
    }
    x86_reads_address(split, &access);
    return access;
}

void x86_split_by_operands(X86Split *split) {
    const Decoded *decoded = split->decoded;
    bool vector = names_vector(decoded), reads = decoded->traits & INSN_READS;
    bool writes = decoded->traits & INSN_WRITES;
    bool only_moves =
        reads != writes && split->instruction->whole.meta.category == ZYDIS_CATEGORY_DATAXFER;
    unsigned halves = vector ? count_halves(split->instruction) : 1;
    unsigned temporary = vector ? X86_U1 : X86_T1;
    for (unsigned half = 0; reads && half < halves; half++) {
        Microop load =
            start_access(split, vector ? OPCLASS_FLOAT_MEM_READ : OPCLASS_MEM_READ, half, halves);
        if (only_moves)
            use_operands(split, &load, ZYDIS_OPERAND_ACTION_MASK_WRITE, half);
        else
            x86_writes(&load, temporary + half, 64);
        x86_emit(split, &load);
    }
    for (unsigned half = 0; !only_moves && half < halves; half++) {
        Microop work = microop_of_class(x86_opcode(decoded->opcode)->op_class);
        microop_reads(&work, reads ? temporary + half : X86_NO_REGISTER);
        use_operands(split, &work, ZYDIS_OPERAND_ACTION_MASK_READ, half);
        x86_writes(&work, writes ? temporary + half : X86_NO_REGISTER, 64);
        use_operands(split, &work, ZYDIS_OPERAND_ACTION_MASK_WRITE, half);
        x86_emit(split, &work);
    }
    for (unsigned half = 0; writes && half < halves; half++) {
        Microop store =
            start_access(split, vector ? OPCLASS_FLOAT_MEM_WRITE : OPCLASS_MEM_WRITE, half, halves);
        if (only_moves)
            use_operands(split, &store, ZYDIS_OPERAND_ACTION_MASK_READ, half);
        else
            microop_reads(&store, temporary + half);
        x86_emit(split, &store);
    }
}
