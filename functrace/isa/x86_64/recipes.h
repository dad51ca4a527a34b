/* The micro-ops into which gem5 25.1 cracks each form of instruction, false dependences included.
 *
 * `operands` is matched against the instruction's first operands, a word for each: r a general
 * register, x an xmm register, s an x87 register, m memory, i an immediate, ? any. A width in bits
 * may follow the letter. `rep` matches a repeated string instruction. The first match wins.
 *
 * `steps` lists micro-ops, with `;` between: UNIT DESTINATIONS = SOURCES. microops.c lists the
 * units; `op` is the opcode's own. These may follow a unit's name:
 *   .8 .16 .64   its width, if not the operands'. Below 32 it also reads its general destinations
 *   @0 @8        it accesses only the eight bytes at that offset
 *   >            it makes the row's second access
 *   *N           it comes N times; an access then moves on by eight bytes each time
 * A step that is only `:` marks where `again`, `loop` and `jump` go.
 *
 * Registers, besides rax and its like:
 *   a b c        the operands, or their low halves; a' b' c' are the high halves. One that is in
 *                memory is loaded, into t1 or u1 and u2, before its first use and stored at the end
 *   m            those that form the address; next to the pc, a micro-op first reads that into t7
 *   t1-t7 u1-u4  general and floating-point temporaries
 *   zs co ec ez  the flags, as gem5 renames them: zero, sign, parity and adjust; carry and
 *                overflow; and microcode's own carry and zero. `flags` is zs co, `cond` all four
 *   lo hi        the multiplier's; quo rem by, the divider's; in, the bits that shld shifts in */
#pragma once
#include <stddef.h>

typedef struct X86Recipe {
    const char *opcodes; /* by name; NULL continues the row above */
    const char *operands;
    const char *steps;
} X86Recipe;

/* Each ends with a row that has no steps. */
extern const X86Recipe x86_general_recipes[], x86_vector_recipes[];

/* Where `steps` first has a word that the notation lacks, or NULL. */
const char *x86_unknown_word(const char *steps);
