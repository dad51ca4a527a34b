#include "functrace/isa/decode.h"

const char *insn_class_name(InsnClass insn_class) {
    static const char *const names[CLASS_COUNT] = {
        "unknown",       "nop",        "int_alu",
        "int_multiply",  "int_divide", "fp_add",
        "fp_multiply",   "fp_fused",   "fp_divide",
        "fp_sqrt",       "fp_misc",    "simd",
        "sve",           "load",       "store",
        "atomic",        "prefetch",   "barrier",
        "system",        "syscall",    "branch_conditional",
        "jump",          "call",       "jump_indirect",
        "call_indirect", "return"};
    return names[insn_class < CLASS_COUNT ? insn_class : CLASS_UNKNOWN];
}
