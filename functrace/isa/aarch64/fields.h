/* Fields of an AArch64 encoding. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

static inline unsigned field(uint32_t insn, unsigned low, unsigned width) {
    return insn >> low & ((1U << width) - 1);
}

static inline int32_t signed_field(uint32_t insn, unsigned low, unsigned width) {
    int32_t sign = 1 << (width - 1);
    return ((int32_t)field(insn, low, width) ^ sign) - sign;
}

static inline bool flag(uint32_t insn, unsigned bit) {
    return field(insn, bit, 1);
}

/* How many registers an ld1-ld4 or st1-st4 names. */
static inline unsigned structure_registers(uint32_t insn) {
    static const uint8_t by_opcode[16] = {4, 1, 4, 1, 3, 1, 3, 1, 2, 1, 2, 1, 1, 1, 1, 1};
    bool one_lane = flag(insn, 24);
    return one_lane ? 2 * field(insn, 13, 1) + field(insn, 21, 1) + 1
                    : by_opcode[field(insn, 12, 4)];
}
