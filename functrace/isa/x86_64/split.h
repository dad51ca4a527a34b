/* A split under way: what recipes and the split by operands both need. */
#pragma once
#include "functrace/isa/x86_64/instruction.h"

/* The registers that only micro-ops name. REG_FLAGS is the first of gem5's four for flags. It has
 * a fifth, for the direction, but whatever writes that writes the others too. */
enum {
    X86_CARRY = REG_FLAGS + 1,
    X86_OWN_CARRY,
    X86_OWN_ZERO,
    X86_T1,
    X86_T7 = X86_T1 + 6,
    X86_T8,
    X86_IMPLICIT, /* six, in the multiplier, the divider and the shifter */
    X86_U1 = X86_IMPLICIT + 6,
    X86_HIGH_HALVES = X86_U1 + 4,
    X86_REGISTERS_END = X86_HIGH_HALVES + X86_VECTORS
};
_Static_assert((int)X86_REGISTERS_END <= (int)UOP_REG_NEVER_WRITTEN, "micro-ops can name them");

typedef struct X86Split {
    const X86Instruction *instruction;
    const Decoded *decoded;
    Microop *microops;
    int count;
} X86Split;

static inline unsigned x86_half(unsigned reg, bool high) {
    return high && reg >= REG_V0 && reg < X86_ST0 ? reg - REG_V0 + X86_HIGH_HALVES : reg;
}

/* Counts the register as renamed. Fewer than 32 bits merge into a general register's old value. */
void x86_writes(Microop *microop, unsigned reg, unsigned width);

/* May first emit the micro-op that reads the pc. */
void x86_reads_address(X86Split *split, Microop *microop);

/* Appends it, inside the fences of a locked instruction. */
void x86_emit(X86Split *split, const Microop *microop);

/* For what has no recipe: load, operate, store. A vector goes in two halves, however wide. */
void x86_split_by_operands(X86Split *split);
