/* A RISC-V instruction, expanded and matched to its form. */
#pragma once
#include "functrace/isa/bits.h"
#include "functrace/isa/isa.h"
#include "functrace/isa/riscv64/forms.h"

typedef struct RiscvFormInfo {
    struct {
        uint32_t mask, value;
    } bits;
    uint8_t insn_class, op_class;
    const char *name, *mnemonic, *operands;
} RiscvFormInfo;

extern const RiscvFormInfo riscv_forms[RISCV_FORM_COUNT];

typedef struct RiscvInstruction {
    uint32_t word;
    RiscvForm form;
    const RiscvFormInfo *info;
} RiscvInstruction;

RiscvInstruction riscv_instruction(const Encoding *encoding);

/* The number that an operand's letter stands for: a register's, or an immediate. */
int32_t riscv_operand(uint32_t word, char letter);

Decoded riscv_decode(const Encoding *encoding);
Addressing riscv_addressing(const Encoding *encoding);
uint32_t riscv_access_size(const Encoding *encoding);
