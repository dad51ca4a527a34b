#include "uarch/right_path.h"

#include <string.h>

enum { NO_OFFSET = INT32_MIN };

static int32_t sign_extend(uint32_t value, int bits) {
    int32_t sign = 1 << (bits - 1);
    return ((int32_t)(value & (2U * (uint32_t)sign - 1)) ^ sign) - sign;
}

/* From the base register to the address, for the forms with an immediate offset. */
static int32_t offset_of(uint32_t insn) {
    bool vector = insn >> 26 & 1;
    unsigned size = insn >> 30;
    if ((insn & 0x3b000000) == 0x39000000) /* unsigned and scaled */
        return (int32_t)((insn >> 10 & 0xfff) << (vector && insn >> 23 & 1 ? 4 : size));
    if ((insn & 0x3b200000) == 0x38000000) /* unscaled, or indexed before or after */
        return (insn >> 10 & 3) == 1 ? 0 : sign_extend(insn >> 12, 9);
    if ((insn & 0x3a000000) == 0x28000000) /* a pair */
        return (insn >> 23 & 3) == 1
                   ? 0
                   : sign_extend(insn >> 15, 7) * (4 << (vector ? size : size / 2));
    return NO_OFFSET;
}

static unsigned slot_of(const RightPath *right, Name name) {
    unsigned slot = name >> 24;
    while (right->slots[slot] && right->names[right->slots[slot] - 1] != name)
        slot = (slot + 1) % FACT_SLOTS;
    return slot;
}

static void remember(RightPath *right, Name name, uint64_t value) {
    uint8_t *slot = &right->slots[slot_of(right, name)];
    if (*slot)
        return;
    right->names[right->count] = name;
    right->values[right->count] = value;
    *slot = (uint8_t)++right->count;
}

void right_path_read(RightPath *right, Position from) {
    memset(right->slots, 0, sizeof right->slots);
    right->count = 0;
    Names names = {0};
    const Row *end =
        from.last - from.row > RIGHT_PATH_ROWS ? from.row + RIGHT_PATH_ROWS : from.last;
    for (const Row *row = from.row + 1; row < end; row++) {
        const Site *site = row->site;
        Name base = name_base(&names, site);
        Name name = name_instruction(&names, site);
        if (row->size) {
            int32_t offset = offset_of(site->insn);
            if (offset == NO_OFFSET)
                remember(right, name, row->addr);
            else
                remember(right, base, row->addr - (uint64_t)(int64_t)offset);
        } else if (class_is_branch(site->decoded.insn_class)) {
            remember(right, name, row[1].site->pc);
        }
    }
}

uint64_t right_path_recall(const RightPath *right, Name name) {
    unsigned found = right->slots[slot_of(right, name)];
    return found ? right->values[found - 1] : 0;
}

uint64_t right_path_address(const RightPath *right, const Site *site, Name name, Name base) {
    int32_t offset = offset_of(site->insn);
    if (offset == NO_OFFSET)
        return right_path_recall(right, name);
    uint64_t address = right_path_recall(right, base);
    return address ? address + (uint64_t)(int64_t)offset : 0;
}
