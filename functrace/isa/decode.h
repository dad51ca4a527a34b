/* AArch64 decoding: what an encoding does, whatever the design. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

/* x0-x30 are 0-30 and v0-v31 are 32-63. The zero register is never listed. */
enum { REG_SP = 31, REG_V0 = 32, REG_FLAGS = 64, REG_COUNT = 65 };
enum { MAX_SOURCES = 6, MAX_DESTINATIONS = 5 };

/* Models store weights by opcode and by class, so the numbers of both never change. */
enum { OPCODE_UNKNOWN = 0, OPCODE_LIMIT = 1024 };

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

typedef struct Decoded {
    int32_t branch_offset; /* bytes from the pc to a direct branch's target */
    uint16_t opcode;
    uint8_t insn_class;
    uint8_t source_count, destination_count;
    uint8_t sources[MAX_SOURCES], destinations[MAX_DESTINATIONS];
} Decoded;

/* Safe from any thread. An unknown encoding gets OPCODE_UNKNOWN and CLASS_UNKNOWN. */
Decoded decode(uint32_t insn);

const char *opcode_name(uint16_t opcode);
const char *insn_class_name(InsnClass insn_class);

static inline bool class_is_branch(unsigned insn_class) {
    return insn_class >= CLASS_BRANCH_CONDITIONAL;
}
