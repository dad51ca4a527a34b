/* What an instruction does, in terms that are the same for every ISA and every design. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

/* Every ISA maps its registers onto AArch64's, by role: general ones are 0-30 (a link register is
 * 30), the stack pointer is 31, and floating-point and vector ones are 32-63. A zero register and
 * the pc are never listed. */
enum { REG_LINK = 30, REG_SP = 31, REG_V0 = 32, REG_FLAGS = 64, REG_COUNT = 65 };
enum { MAX_SOURCES = 6, MAX_DESTINATIONS = 5 };

/* Models store weights by opcode and by class, so the numbers of both never change. */
enum {
    OPCODE_UNKNOWN = 0, /* AArch64's follow */
    OPCODE_FIRST_RISCV64 = 400,
    OPCODE_FIRST_X86_64 = 600,
    OPCODE_LIMIT = 1024
};

/* An instruction that does several things takes the first that applies of: a branch's class,
 * atomic, store, load, its arithmetic. */
typedef enum InsnClass {
    CLASS_UNKNOWN,
    CLASS_NOP,
    CLASS_INT_ALU,
    CLASS_INT_MULTIPLY,
    CLASS_INT_DIVIDE,
    CLASS_FP_ADD,
    CLASS_FP_MULTIPLY,
    CLASS_FP_FUSED,
    CLASS_FP_DIVIDE,
    CLASS_FP_SQRT,
    CLASS_FP_MISC,
    CLASS_SIMD,
    CLASS_SVE,
    CLASS_LOAD,
    CLASS_STORE,
    CLASS_ATOMIC,
    CLASS_PREFETCH,
    CLASS_BARRIER,
    CLASS_SYSTEM,
    CLASS_SYSCALL,
    CLASS_BRANCH_CONDITIONAL,
    CLASS_JUMP,
    CLASS_CALL,
    CLASS_JUMP_INDIRECT,
    CLASS_CALL_INDIRECT,
    CLASS_RETURN,
    CLASS_COUNT
} InsnClass;

/* What the class leaves unsaid, as a mask. */
enum {
    INSN_READS = 1,  /* memory, whatever the class; a prefetch does not */
    INSN_WRITES = 2, /* memory. With two accesses, it is the second that writes */
    INSN_NON_TEMPORAL = 4,
    INSN_CLEANS_LINE = 8,
    INSN_INVALIDATES_LINE = 16,
    INSN_ZEROES_BLOCK = 32,
    INSN_REPEATS = 64,          /* each turn is a row */
    INSN_UNTAUGHT_VECTOR = 128, /* SVE, AVX or RISC-V's V, which no teacher ran */
    INSN_MARKER = 256,          /* one of gem5's pseudo-instructions */
    INSN_AVX512 = 512,          /* which QEMU cannot run */
    INSN_VALUE_TIMED = 1024     /* its time depends on values, which no trace has */
};

typedef struct Decoded {
    int32_t branch_offset; /* bytes from the pc to a direct branch's target */
    uint16_t opcode;
    uint8_t insn_class;
    uint8_t source_count, destination_count;
    uint8_t sources[MAX_SOURCES], destinations[MAX_DESTINATIONS];
    uint16_t traits;
} Decoded;

const char *insn_class_name(InsnClass insn_class);

static inline bool class_is_branch(unsigned insn_class) {
    return insn_class >= CLASS_BRANCH_CONDITIONAL;
}
