/* What stands for an encoding where a trace has none: an outline of what the instruction does. */
#pragma once
#include "functrace/isa/isa.h"

enum {
    SKETCH_READS = 1,
    SKETCH_WRITES = 2,
    SKETCH_TWO_ACCESSES = 4,
    SKETCH_UPDATES_BASE = 8, /* its first source is an address, which it steps on */
    SKETCH_X86 = 16          /* gem5 would split it as it does x86, and not as AArch64 */
};

enum { SKETCH_SOURCES = 5, SKETCH_DESTINATIONS = 4 };

/* Traces store it as it lies. Registers are those of decode.h plus 1, so that 0 is none. */
typedef struct __attribute__((packed)) Sketch {
    uint8_t insn_class, flags;
    int32_t detail; /* a direct branch's offset, or the bytes of an access if they are known */
    uint8_t sources[SKETCH_SOURCES], destinations[SKETCH_DESTINATIONS];
} Sketch;

_Static_assert(sizeof(Sketch) == MAX_INSN_BYTES, "a sketch takes an encoding's place");

/* Ignores a repeat, and a register that finds no slot free. */
static inline void sketch_list(uint8_t *slots, size_t slot_count, unsigned reg) {
    size_t slot = 0;
    while (slot < slot_count - 1 && slots[slot] && slots[slot] != reg + 1)
        slot++;
    if (!slots[slot])
        slots[slot] = (uint8_t)(reg + 1);
}

static inline void sketch_reads(Sketch *sketch, unsigned reg) {
    sketch_list(sketch->sources, SKETCH_SOURCES, reg);
}

static inline void sketch_writes(Sketch *sketch, unsigned reg) {
    sketch_list(sketch->destinations, SKETCH_DESTINATIONS, reg);
}

static inline Encoding sketch_encoding(const Sketch *sketch, unsigned length) {
    Encoding encoding = {.length = (uint8_t)length};
    memcpy(encoding.bytes, sketch, sizeof *sketch);
    return encoding;
}

static inline Sketch sketch_of(const Encoding *encoding) {
    Sketch sketch;
    memcpy(&sketch, encoding->bytes, sizeof sketch);
    return sketch;
}

/* The micro-ops that gem5 gives the commonest instruction of this outline. */
int sketch_split(const Encoding *encoding, const Decoded *decoded, Gem5Version version,
                 Microop microops[MAX_MICROOPS]);
