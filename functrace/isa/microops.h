/* How the teacher splits an instruction into micro-ops, and which unit runs each. */
#pragma once
#include "functrace/isa/decode.h"
#include "functrace/isa/op_class.h"

/* Whose split to follow. GEM5_24 is also the split that the first release's models learnt. */
typedef enum Gem5Version { GEM5_24, GEM5_25 } Gem5Version;

/* The coarse kinds of the timestamp core. From OP_LOAD on, they also say what a micro-op asks of
 * memory, whatever its op class. */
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

/* What a micro-op is, beyond how it is ordered. */
enum {
    TRAIT_CLEAN = 1,          /* a store with no data: writes its line back if that is dirty */
    TRAIT_INVALIDATE = 2,     /* likewise: drops its line from the caches */
    TRAIT_TO_UNIFICATION = 4, /* those two stop at the level that instructions and data share */
    TRAIT_NON_TEMPORAL = 8,
    TRAIT_ZERO_BLOCK = 16,       /* a store of zeros to all of the row's access */
    TRAIT_PREFETCH_WRITE = 32,   /* a prefetch that asks for a line to write */
    TRAIT_ATOMIC = 64,           /* a store that reads too, in one request */
    TRAIT_LOAD_RESERVED = 128,   /* opens what a conditional store closes */
    TRAIT_LOCKED = 256,          /* either half of a locked read-modify-write */
    TRAIT_NOP = 512,             /* is done once dispatched: it enters no issue queue */
    TRAIT_BRANCH = 1024,         /* resolves the instruction's own branch */
    TRAIT_MICRO_BRANCH = 2048,   /* a branch inside microcode */
    TRAIT_LOAD_TO_WRITE = 4096,  /* a load that asks to own its line */
    TRAIT_MICRO_ALWAYS = 8192,   /* a micro-branch with no condition */
    TRAIT_MICROCODE_ROM = 16384, /* comes from the microcode ROM */
};

/* gem5's classes of physical registers. */
typedef enum RegisterFile {
    REGFILE_INT,
    REGFILE_FLOAT,
    REGFILE_VECTOR,
    REGFILE_FLAGS,
    REGFILE_COUNT
} RegisterFile;

/* Registers are those of decode.h, then temporaries that pass values between micro-ops. Unused
 * slots name registers that nobody writes or reads, so that the core need not count them. */
enum { UOP_REG_NEVER_WRITTEN = 126, UOP_REG_NEVER_READ = 127, UOP_REGS = 128 };
enum { UOP_SOURCES = 8, UOP_DESTINATIONS = 4, MAX_MICROOPS = 63 };

typedef struct Microop {
    uint8_t operation, flags;
    uint8_t offset, bytes; /* its part of the row's access; 0 bytes means all of it */
    uint8_t sources[UOP_SOURCES], destinations[UOP_DESTINATIONS];
    uint8_t op_class;
    uint8_t access;        /* which of the row's accesses it makes: 0 or 1 */
    uint8_t micro_target;  /* the index of the micro-op that a micro-branch goes to */
    uint8_t micro_repeats; /* how many times running that is taken, unless it belongs to a rep */
    uint8_t renames[REGFILE_COUNT]; /* physical registers that it takes, by RegisterFile */
    uint16_t traits;
} Microop;

Operation operation_of_class(OpClass op_class);

/* For building a split. A new micro-op has no registers; `operation` follows from its class. */
Microop microop_of_class(OpClass op_class);
/* Those of an instruction's one micro-op that follow from its class and its own traits. */
uint16_t microop_traits_of(const Decoded *decoded);
/* Both ignore UOP_REG_NEVER_WRITTEN, a repeat, and a register that finds no slot free. Neither
 * touches `renames`. */
void microop_reads(Microop *microop, unsigned reg);
void microop_writes(Microop *microop, unsigned reg);
