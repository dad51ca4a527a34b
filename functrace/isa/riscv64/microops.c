/* Follows gem5 25.1. An instruction is one micro-op, but for the fences round an ordered atomic.
 * Floating-point flags make no dependence: gem5 gathers them at commit. */
#include "functrace/isa/riscv64/microops.h"

#include "functrace/isa/riscv64/instruction.h"

enum {
    FULL_BARRIER = UOP_READ_BARRIER | UOP_WRITE_BARRIER,
    ALONE_AT_COMMIT = UOP_NON_SPECULATIVE | UOP_SERIALIZE_AFTER
};

static bool is_atomic(RiscvForm form) {
    return form >= RISCV_lr && form <= RISCV_amomaxu;
}

static uint8_t flags_of(RiscvForm form) {
    if (form == RISCV_fence)
        return FULL_BARRIER;
    if (form == RISCV_fence_i)
        return ALONE_AT_COMMIT | UOP_SQUASH_AFTER;
    if (form == RISCV_ecall)
        return ALONE_AT_COMMIT | UOP_TRAP;
    if (form >= RISCV_ebreak && form <= RISCV_m5op)
        return ALONE_AT_COMMIT;
    return is_atomic(form) && form != RISCV_lr ? UOP_STORE_CONDITIONAL : 0;
}

static uint16_t traits_of(RiscvForm form, const Decoded *decoded) {
    return microop_traits_of(decoded) | (form == RISCV_lr ? TRAIT_LOAD_RESERVED : 0) |
           (form == RISCV_prefetch_w ? TRAIT_PREFETCH_WRITE : 0);
}

/* Vector arithmetic is told apart by funct6, in three spaces: integer, floating-point, and the
 * one that multiplies. */
static OpClass op_class_of(RiscvInstruction insn) {
    unsigned function = field(insn.word, 26, 6);
    bool accumulates = function >= 0x3c || (function >= 0x28 && function < 0x30);
    bool multiplies = (function >= 0x24 && function < 0x28) || function >= 0x38;
    bool divides = function >= 0x20 && function < 0x24;
    if (insn.form == RISCV_vf_unary && function == 0x13)
        return OPCLASS_SIMD_FLOAT_SQRT;
    if (insn.form == RISCV_vf_vv || insn.form == RISCV_vf_vf)
        return accumulates  ? OPCLASS_SIMD_FLOAT_MULT_ACC
               : multiplies ? OPCLASS_SIMD_FLOAT_MULT
               : divides    ? OPCLASS_SIMD_FLOAT_DIV
                            : OPCLASS_SIMD_FLOAT_ADD;
    if (insn.form == RISCV_vm_vv || insn.form == RISCV_vm_vx)
        return accumulates  ? OPCLASS_SIMD_MULT_ACC
               : multiplies ? OPCLASS_SIMD_MULT
               : divides    ? OPCLASS_SIMD_DIV
                            : OPCLASS_SIMD_ALU;
    return insn.info->op_class;
}

static void add_registers(Microop *microop, RiscvInstruction insn, const Decoded *decoded) {
    for (int i = 0; i < decoded->source_count; i++)
        microop_reads(microop, decoded->sources[i]);
    if (!decoded->destination_count)
        return;
    char letter = insn.info->operands[0];
    microop_writes(microop, decoded->destinations[0]);
    microop->renames[letter == 'd'   ? REGFILE_INT
                     : letter == 'D' ? REGFILE_FLOAT
                                     : REGFILE_VECTOR]++;
    if (microop->op_class == OPCLASS_SIMD_MULT_ACC ||
        microop->op_class == OPCLASS_SIMD_FLOAT_MULT_ACC)
        microop_reads(microop, decoded->destinations[0]);
}

static Microop main_microop(RiscvInstruction insn, const Decoded *decoded) {
    Microop microop = microop_of_class(op_class_of(insn));
    microop.flags = flags_of(insn.form);
    microop.traits = traits_of(insn.form, decoded);
    if (decoded->insn_class == CLASS_ATOMIC)
        microop.operation = OP_STORE;
    if (decoded->insn_class == CLASS_PREFETCH)
        microop.operation = OP_PREFETCH;
    if (insn.form != RISCV_ecall) /* its handler reads the committed registers */
        add_registers(&microop, insn, decoded);
    return microop;
}

int riscv_split(const Encoding *encoding, const Decoded *decoded, Gem5Version version,
                Microop microops[MAX_MICROOPS]) {
    (void)version;
    RiscvInstruction insn = riscv_instruction(encoding);
    Microop fence = microop_of_class(OPCLASS_NONE);
    fence.flags = FULL_BARRIER;
    int count = 0;
    if (is_atomic(insn.form) && flag(insn.word, 25)) /* release */
        microops[count++] = fence;
    microops[count++] = main_microop(insn, decoded);
    if (is_atomic(insn.form) && flag(insn.word, 26)) /* acquire */
        microops[count++] = fence;
    return count;
}
