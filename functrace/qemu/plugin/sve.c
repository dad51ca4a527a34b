#include "functrace/qemu/plugin/sve.h"

#include "functrace/isa/aarch64/fields.h"
#include "functrace/qemu/plugin/machine.h"

typedef struct Contiguous {
    unsigned memory_log2, element_log2, registers;
    unsigned fixed_bytes; /* what a replicating load reads in place of a whole vector */
    bool indexed;         /* by a register, or else by an immediate count of vectors */
} Contiguous;

static bool contiguous_load(uint32_t insn, Contiguous *form) {
    static const uint8_t memory_log2[16] = {0, 0, 0, 0, 2, 1, 1, 1, 1, 1, 2, 2, 0, 0, 0, 3};
    static const uint8_t element_log2[16] = {0, 1, 2, 3, 3, 1, 2, 3, 3, 2, 2, 3, 3, 2, 1, 3};
    unsigned group = field(insn, 13, 3), size = field(insn, 23, 2), type = field(insn, 21, 4);
    if (group < 2)
        *form = (Contiguous){size, size, 1, 16U << flag(insn, 21), group == 0};
    else if (group < 6)
        *form = (Contiguous){memory_log2[type], element_log2[type], 1, 0, group != 5};
    else
        *form = (Contiguous){size, size, field(insn, 21, 2) + 1, 0, group == 6};
    return group != 4;
}

static bool contiguous_store(uint32_t insn, Contiguous *form) {
    unsigned group = field(insn, 13, 3), size = field(insn, 23, 2), other = field(insn, 21, 2);
    if (group == 3 || (group == 7 && flag(insn, 20)))
        *form = (Contiguous){size, size, other + 1, 0, group == 3};
    else
        *form = (Contiguous){size, other, 1, 0, group == 2};
    return (group == 2 || group == 3 || group == 7) && form->element_log2 >= form->memory_log2;
}

bool sve_access(unsigned vcpu, uint32_t insn, Span *span) {
    enum { LOADS = 0x52, STORES = 0x72, ZERO_REGISTER = 31 };
    Contiguous form;
    if (!(insn >> 25 == LOADS && contiguous_load(insn, &form)) &&
        !(insn >> 25 == STORES && contiguous_store(insn, &form)))
        return false;
    uint8_t predicate[MAX_PREDICATE_BYTES];
    uint64_t vector_bytes = 0, base = 0, index = 0;
    if (!predicate_read(vcpu, field(insn, 10, 3), predicate, &vector_bytes) ||
        !register_read(vcpu, field(insn, 5, 5), &base) ||
        (form.indexed && field(insn, 16, 5) != ZERO_REGISTER &&
         !register_read(vcpu, field(insn, 16, 5), &index)))
        return false;
    if (form.fixed_bytes && form.fixed_bytes < vector_bytes)
        vector_bytes = form.fixed_bytes;
    uint64_t elements = vector_bytes >> form.element_log2, first = 0, end = 0;
    if (!form.indexed)
        index = (uint64_t)signed_field(insn, 16, 4) * elements * form.registers;
    for (uint64_t element = 0; element < elements; element++) {
        uint64_t bit = element << form.element_log2;
        if (predicate[bit / 8] >> bit % 8 & 1) {
            first = end ? first : element;
            end = element + 1;
        }
    }
    *span = (Span){base + ((index + first * form.registers) << form.memory_log2),
                   (end - first) * form.registers << form.memory_log2};
    return true;
}
