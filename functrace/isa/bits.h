/* Fields of a 32-bit encoding. */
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
