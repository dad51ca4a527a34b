/* gem5's pseudo-instructions, with which a benchmark marks the part that matters. To any other
 * machine they are illegal. */
#pragma once
#include "functrace/isa/isa.h"

typedef enum Marker {
    MARKER_NONE, /* the instruction is no marker */
    MARKER_RESET_STATS,
    MARKER_DUMP_STATS,
    MARKER_DUMP_RESET_STATS,
    MARKER_WORK_BEGIN,
    MARKER_WORK_END,
    MARKER_EXIT,
    MARKER_OTHER
} Marker;

static inline Marker marker_of_function(unsigned function) {
    // clang-format off
    switch (function) {
    case 0x21: return MARKER_EXIT;
    case 0x40: return MARKER_RESET_STATS;
    case 0x41: return MARKER_DUMP_STATS;
    case 0x42: return MARKER_DUMP_RESET_STATS;
    case 0x5a: return MARKER_WORK_BEGIN;
    case 0x5b: return MARKER_WORK_END;
    default:   return MARKER_OTHER;
    }
    // clang-format on
}

/* `word` is an instruction's first four bytes, which on every ISA are all of a marker. */
static inline Marker marker_of(Isa isa, uint32_t word) {
    if (isa == ISA_AARCH64 && (word & 0xff00ffff) == 0xff000110)
        return marker_of_function(word >> 16 & 0xff);
    if (isa == ISA_RISCV64 && (word & 0x01ffffff) == 0x7b)
        return marker_of_function(word >> 25);
    if (isa == ISA_X86_64 && (word & 0xffff) == 0x040f)
        return marker_of_function(word >> 16);
    return MARKER_NONE;
}
