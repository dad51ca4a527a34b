/* x86-64's opcodes. Mnemonics that differ only in size, sign or condition share one, and so do
 * an SSE instruction and its AVX form. */
#pragma once
#include "functrace/isa/x86_64/instruction.h"

typedef struct X86Opcode {
    const char *name;
    uint8_t insn_class; /* when it does not touch memory */
    uint8_t op_class;   /* of the micro-ops that do its arithmetic */
    const char *others; /* mnemonics besides the name; see words_include */
} X86Opcode;

enum { X86_OPCODE_MARKER = OPCODE_FIRST_X86_64, X86_MAX_OPCODES = 256 };

/* Never OPCODE_UNKNOWN: the last resort is one of the opcodes named other_*. */
uint16_t x86_opcode_of(const X86Instruction *instruction);

/* Any number that is not in use gives one named "unknown". */
const X86Opcode *x86_opcode(unsigned opcode);
