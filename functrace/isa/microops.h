/* How the teacher splits an instruction into micro-ops, and which unit runs each. */
#pragma once
#include "functrace/isa/decode.h"

typedef enum Operation {
    OP_NONE, /* needs no unit */
    OP_INT_ALU,
    OP_INT_MULTIPLY,
    OP_INT_DIVIDE,
    OP_FP_ADD,
    OP_FP_MULTIPLY,
    OP_FP_FUSED,
    OP_FP_MISC,
    OP_FP_DIVIDE,
    OP_FP_SQRT,
    OP_SIMD,
    OP_LOAD,
    OP_STORE,
    OP_PREFETCH,
    OP_COUNT
} Operation;

enum {
    UOP_SERIALIZE_BEFORE = 1,
    UOP_SERIALIZE_AFTER = 2,
    UOP_NON_SPECULATIVE = 4,
    UOP_SQUASH_AFTER = 8,
    UOP_READ_BARRIER = 16,
    UOP_WRITE_BARRIER = 32,
    UOP_STORE_CONDITIONAL = 64,
    UOP_TRAP = 128
};

/* Registers are those of decode.h, then temporaries that pass values between micro-ops. Unused
 * slots name registers that nobody writes or reads, so that the core need not count them. */
enum { UOP_REG_NEVER_WRITTEN = 126, UOP_REG_NEVER_READ = 127, UOP_REGS = 128 };
enum { UOP_SOURCES = 5, UOP_DESTINATIONS = 4, MAX_MICROOPS = 16 };

typedef struct Microop {
    uint8_t operation, flags;
    uint8_t offset, bytes; /* its part of the row's access; 0 bytes means all of it */
    uint8_t sources[UOP_SOURCES], destinations[UOP_DESTINATIONS];
} Microop;

/* Returns their count, which is at least 1. */
int microops_split(uint32_t insn, const Decoded *decoded, Microop microops[MAX_MICROOPS]);
