#include "functrace/isa/aarch64/access_size.h"

#include "functrace/isa/aarch64/fields.h"

enum { CACHE_BLOCK = 64, SVE_VECTOR = 16 };

static uint32_t structure_size(uint32_t insn) {
    uint32_t elements = structure_registers(insn);
    if (!flag(insn, 24))
        return elements * (flag(insn, 30) ? 16 : 8);
    uint32_t scale = field(insn, 14, 2);
    uint32_t size = field(insn, 10, 2);
    if (scale == 3) /* replicating */
        return elements << size;
    return elements << (scale == 2 ? 2 + (size & 1) : scale);
}

uint32_t access_size(uint32_t insn) {
    uint32_t size = field(insn, 30, 2);
    bool vector = flag(insn, 26);
    if ((insn & 0xfff80000) == 0xd5080000) /* dc zva and other maintenance */
        return CACHE_BLOCK;
    if ((insn & 0x0a000000) != 0x08000000)
        return SVE_VECTOR;
    if ((insn & 0xbe000000) == 0x0c000000)
        return structure_size(insn);
    if ((insn & 0x3fa00000) == 0x08200000) /* exclusive pairs and casp */
        return 8U << (size & 1);
    if ((insn & 0x3b000000) == 0x18000000) /* literals */
        return 4U << (vector ? size : size & 1);
    if ((insn & 0x38000000) == 0x28000000) /* pairs */
        return 8U << (vector ? size : size >> 1);
    return vector && flag(insn, 23) ? 16 : 1U << size;
}
