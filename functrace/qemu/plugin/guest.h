/* What the plugin knows of an ISA: which instructions need more than QEMU reports by itself. */
#pragma once
#include "functrace/isa/isa.h"

typedef enum Need {
    NEEDS_NOTHING,
    NEEDS_ACCESSES,       /* QEMU reports them */
    NEEDS_ADDRESS,        /* QEMU reports none: a prefetch, or an operation on a whole line */
    NEEDS_VECTOR_ADDRESS, /* an old QEMU reports some of them, or none */
    NEEDS_TURNS_OF_ONE,   /* a rep, with one access to a turn */
    NEEDS_TURNS_OF_TWO,
    NEEDS_CPUID,
    NEEDS_COUNTER_NOTED /* it reads a counter of time or cycles */
} Need;

enum { LINE_BYTES = 64 };

/* An instruction that is about to run. */
typedef struct Pending {
    unsigned vcpu;
    uint64_t pc;
    const Encoding *encoding;
    uint32_t zeroed_block;
} Pending;

typedef struct Span {
    uint64_t address, size; /* a size of 0 is no access */
} Span;

typedef struct Guest {
    const char *qemu_name;
    Need (*need)(const Encoding *encoding);

    /* For the two needs of an address. False if it cannot be known. */
    bool (*hidden_access)(const Pending *pending, Span *span);

    /* Mends what QEMU gives as a block's last instruction. False if it is not in the block at all.
     * May be NULL. */
    bool (*complete_last)(uint64_t pc, bool is_first, Encoding *encoding);

    /* Four bytes each, to stand in for a marker. The second sets a function's result to 0. */
    uint32_t no_operation, zero_result;
    unsigned marker_function_bit;
} Guest;

extern const Guest guest_aarch64, guest_x86_64, guest_riscv64;

static inline Span block_at(uint64_t address, uint64_t bytes) {
    return (Span){address & ~(bytes - 1), bytes};
}
