#include "functrace/isa/aarch64/fields.h"
#include "functrace/qemu/plugin/guest.h"
#include "functrace/qemu/plugin/machine.h"
#include "functrace/qemu/plugin/sve.h"

enum { ZERO_REGISTER = 31, PREFETCH_BYTES = 8 };

static bool zeroes_block(uint32_t insn) { /* dc zva and dc gzva */
    return (insn & 0xffffffe0) == 0xd50b7420 || (insn & 0xffffffe0) == 0xd50b7480;
}

static bool maintains_line(uint32_t insn) { /* dc cvac, cvau, cvap, cvadp and civac */
    return (insn & 0xfffff020) == 0xd50b7020 && field(insn, 8, 4) >= 10 && field(insn, 8, 4) <= 14;
}

static bool prefetches_literal(uint32_t insn) {
    return (insn & 0xff000000) == 0xd8000000;
}

static bool prefetches(uint32_t insn) {
    return (insn & 0xffc00000) == 0xf9800000 || (insn & 0xffe00c00) == 0xf8800000 ||
           (insn & 0xffe00c00) == 0xf8a00800 || prefetches_literal(insn);
}

static Need need(const Encoding *encoding) {
    uint32_t insn = encoding_word(encoding);
    if (zeroes_block(insn) || maintains_line(insn) || prefetches(insn))
        return NEEDS_ADDRESS;
    if ((insn & 0xffffff00) == 0xd53be000 && field(insn, 5, 3) != 0) /* cntvct_el0 and its kin */
        return NEEDS_COUNTER_NOTED;
    if ((insn & 0x9e000000) == 0x84000000)
        return PLUGIN_API < 2 ? NEEDS_VECTOR_ADDRESS : NEEDS_ACCESSES;
    bool load_or_store = (insn & 0x0a000000) == 0x08000000, sme = (insn & 0x9e000000) == 0x80000000;
    return load_or_store || sme ? NEEDS_ACCESSES : NEEDS_NOTHING;
}

static bool read_or_zero(const Pending *pending, unsigned number, uint64_t *value) {
    *value = 0;
    return number == ZERO_REGISTER || register_read(pending->vcpu, number, value);
}

static bool prefetch_offset(const Pending *pending, uint32_t insn, uint64_t *offset) {
    *offset = flag(insn, 24) ? 8 * field(insn, 10, 12) : (uint64_t)signed_field(insn, 12, 9);
    if (flag(insn, 24) || !flag(insn, 21))
        return true;
    uint64_t index = 0;
    if (!read_or_zero(pending, field(insn, 16, 5), &index))
        return false;
    if (!flag(insn, 13))
        index = flag(insn, 15) ? (uint64_t)(int32_t)index : (uint32_t)index;
    *offset = index << 3 * field(insn, 12, 1);
    return true;
}

static bool hidden_access(const Pending *pending, Span *span) {
    uint32_t insn = encoding_word(pending->encoding);
    uint64_t base = 0, offset = 0;
    bool known = true;
    if (zeroes_block(insn) || maintains_line(insn)) {
        known = read_or_zero(pending, field(insn, 0, 5), &base);
        *span = block_at(base, zeroes_block(insn) ? pending->zeroed_block : LINE_BYTES);
    } else if (prefetches_literal(insn)) {
        *span = (Span){pending->pc + 4 * (uint64_t)signed_field(insn, 5, 19), PREFETCH_BYTES};
    } else if (prefetches(insn)) {
        known = register_read(pending->vcpu, field(insn, 5, 5), &base) &&
                prefetch_offset(pending, insn, &offset);
        *span = (Span){base + offset, PREFETCH_BYTES};
    } else {
        known = sve_access(pending->vcpu, insn, span);
    }
    return known;
}

const Guest guest_aarch64 = {
    .qemu_name = "aarch64",
    .need = need,
    .hidden_access = hidden_access,
    .no_operation = 0xd503201f,
    .zero_result = 0xd2800000, /* mov x0, 0 */
    .marker_function_bit = 16,
};
