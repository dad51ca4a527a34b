/* Fields of an AArch64 encoding. */
#pragma once
#include "functrace/isa/bits.h"

/* How many registers an ld1-ld4 or st1-st4 names. */
static inline unsigned structure_registers(uint32_t insn) {
    static const uint8_t by_opcode[16] = {4, 1, 4, 1, 3, 1, 3, 1, 2, 1, 2, 1, 1, 1, 1, 1};
    bool one_lane = flag(insn, 24);
    return one_lane ? 2 * field(insn, 13, 1) + field(insn, 21, 1) + 1
                    : by_opcode[field(insn, 12, 4)];
}
