#include "functrace/isa/microops.h"

#include <string.h>

Operation operation_of_class(OpClass op_class) {
    // clang-format off
    switch (op_class) {
    case OPCLASS_NONE:            return OP_NONE;
    case OPCLASS_INT_ALU:
    case OPCLASS_INT_DIV_STEP:
    case OPCLASS_SYSTEM:          return OP_INT_ALU;
    case OPCLASS_INT_MULT:        return OP_INT_MULTIPLY;
    case OPCLASS_INT_DIV:         return OP_INT_DIVIDE;
    case OPCLASS_FLOAT_ADD:
    case OPCLASS_FLOAT_CMP:
    case OPCLASS_FLOAT_CVT:       return OP_FP_ADD;
    case OPCLASS_FLOAT_MULT:      return OP_FP_MULTIPLY;
    case OPCLASS_FLOAT_MULT_ACC:  return OP_FP_FUSED;
    case OPCLASS_FLOAT_MISC:      return OP_FP_MISC;
    case OPCLASS_FLOAT_DIV:       return OP_FP_DIVIDE;
    case OPCLASS_FLOAT_SQRT:      return OP_FP_SQRT;
    case OPCLASS_MEM_READ:
    case OPCLASS_FLOAT_MEM_READ:  return OP_LOAD;
    case OPCLASS_MEM_WRITE:
    case OPCLASS_FLOAT_MEM_WRITE: return OP_STORE;
    default:                      return OP_SIMD;
    }
    // clang-format on
}

Microop microop_of_class(OpClass op_class) {
    Microop microop = {.operation = operation_of_class(op_class), .op_class = op_class};
    memset(microop.sources, UOP_REG_NEVER_WRITTEN, sizeof microop.sources);
    memset(microop.destinations, UOP_REG_NEVER_READ, sizeof microop.destinations);
    return microop;
}

uint16_t microop_traits_of(const Decoded *decoded) {
    return (class_is_branch(decoded->insn_class) ? TRAIT_BRANCH : 0) |
           (decoded->insn_class == CLASS_ATOMIC ? TRAIT_ATOMIC : 0) |
           (decoded->traits & INSN_CLEANS_LINE ? TRAIT_CLEAN : 0) |
           (decoded->traits & INSN_INVALIDATES_LINE ? TRAIT_INVALIDATE : 0) |
           (decoded->traits & INSN_NON_TEMPORAL ? TRAIT_NON_TEMPORAL : 0) |
           (decoded->traits & INSN_ZEROES_BLOCK ? TRAIT_ZERO_BLOCK : 0);
}

/* Fills slots from the front. */
static void enlist(uint8_t *slots, size_t slot_count, uint8_t empty, unsigned reg) {
    uint8_t *slot = memchr(slots, empty, slot_count);
    if (slot && reg != UOP_REG_NEVER_WRITTEN && !memchr(slots, (int)reg, slot_count))
        *slot = (uint8_t)reg;
}

void microop_reads(Microop *microop, unsigned reg) {
    enlist(microop->sources, UOP_SOURCES, UOP_REG_NEVER_WRITTEN, reg);
}

void microop_writes(Microop *microop, unsigned reg) {
    enlist(microop->destinations, UOP_DESTINATIONS, UOP_REG_NEVER_READ, reg);
}
