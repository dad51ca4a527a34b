/* An instruction as Zydis takes it apart, and its registers in decode.h's numbers. */
#pragma once
#include "functrace/isa/isa.h"

#include <Zydis/Zydis.h>

typedef struct X86Instruction {
    ZydisDecodedInstruction whole;
    ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT]; /* the visible ones come first */
} X86Instruction;

/* General registers keep their numbers, but for rsp. The x87 and MMX registers follow xmm15. */
enum { X86_RAX, X86_RCX, X86_RDX, X86_RBX, X86_RBP = 5, X86_RSI, X86_RDI };
enum { X86_VECTORS = 16, X86_ST0 = REG_V0 + X86_VECTORS, X86_NO_REGISTER = UOP_REG_NEVER_WRITTEN };

bool x86_parse_bytes(const uint8_t *bytes, size_t available, X86Instruction *instruction);

/* Fails unless the encoding is one whole instruction. */
bool x86_parse(const Encoding *encoding, X86Instruction *instruction);

/* X86_NO_REGISTER for the pc, and for segment, mask and control registers. */
unsigned x86_register(ZydisRegister reg);

/* The first operand that names an address, as lea's and a long nop's do too; or NULL. */
const ZydisDecodedOperand *x86_address_operand(const X86Instruction *instruction);

/* The operand that is read, or else the one that is written; or NULL. */
const ZydisDecodedOperand *x86_first_access(const X86Instruction *instruction);

/* INSN_READS and INSN_WRITES. */
unsigned x86_access_traits(const X86Instruction *instruction);
