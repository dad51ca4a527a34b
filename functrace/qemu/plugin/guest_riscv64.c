#include "functrace/qemu/plugin/guest.h"
#include "functrace/qemu/plugin/machine.h"

static bool manages_line(uint32_t insn) { /* cbo.inval, clean, flush and zero */
    return (insn & 0xff807fff) == 0x200f;
}

static bool prefetches(uint32_t insn) { /* prefetch.r and prefetch.w */
    return (insn & 0x01d07fff) == 0x00106013;
}

static bool reads_counter(uint32_t insn) { /* cycle, time and instret */
    return (insn & 0x7f) == 0x73 && (insn >> 12 & 3) && insn >> 22 == 0xc00 >> 2;
}

static Need need(const Encoding *encoding) {
    uint32_t insn = encoding_word(encoding);
    if (manages_line(insn) || prefetches(insn))
        return NEEDS_ADDRESS;
    return reads_counter(insn) ? NEEDS_COUNTER_NOTED : NEEDS_ACCESSES;
}

static bool hidden_access(const Pending *pending, Span *span) {
    uint32_t insn = encoding_word(pending->encoding);
    uint64_t base = 0;
    bool known = register_read(pending->vcpu, insn >> 15 & 31, &base);
    if (prefetches(insn))
        base += (uint64_t)((int32_t)(insn & 0xfe000000) / (1 << 20));
    *span = block_at(base, LINE_BYTES);
    return known;
}

const Guest guest_riscv64 = {
    .qemu_name = "riscv64",
    .need = need,
    .hidden_access = hidden_access,
    .no_operation = 0x00000013,
    .zero_result = 0x00000513, /* li a0, 0 */
    .marker_function_bit = 25,
};
