#include "uarch/core/right_path.h"

#include "functrace/isa/aarch64/fields.h"
#include <string.h>

enum { NO_OFFSET = INT32_MIN };

/* From the base register to the address, for the forms with an immediate offset. */
static int32_t offset_of(uint32_t insn) {
    bool vector = insn >> 26 & 1;
    unsigned size = insn >> 30;
    if ((insn & 0x3b000000) == 0x39000000) /* unsigned and scaled */
        return (int32_t)((insn >> 10 & 0xfff) << (vector && insn >> 23 & 1 ? 4 : size));
    if ((insn & 0x3b200000) == 0x38000000) /* unscaled, or indexed before or after */
        return (insn >> 10 & 3) == 1 ? 0 : signed_field(insn, 12, 9);
    if ((insn & 0x3a000000) == 0x28000000) /* a pair */
        return (insn >> 23 & 3) == 1
                   ? 0
                   : signed_field(insn, 15, 7) * (4 << (vector ? size : size / 2));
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

void right_path_begin(RightPath *right, Position from) {
    right->first = right->next = from.row + 1;
    right->end = from.last - from.row > RIGHT_PATH_ROWS ? from.row + RIGHT_PATH_ROWS : from.last;
}

bool right_path_may_hold(const RightPath *right, const Site *site) {
    for (const Row *row = right->first; row < right->end; row++)
        if (row->site->insn == site->insn)
            return true;
    return false;
}

/* Returns whether the row has a fact of the wanted name. */
static bool read_row(RightPath *right, const Row *row, Name wanted) {
    const Site *site = row->site;
    Name base = name_base(&right->registers, site);
    Name name = name_instruction(&right->registers, site);
    if (row->size) {
        int32_t offset = offset_of(site->insn);
        name = offset == NO_OFFSET ? name : base;
        remember(right, name, row->addr - (offset == NO_OFFSET ? 0 : (uint64_t)(int64_t)offset));
        return name == wanted;
    }
    if (!class_is_branch(site->decoded.insn_class))
        return false;
    remember(right, name, row[1].site->pc);
    return name == wanted;
}

uint64_t right_path_recall(RightPath *right, Name name) {
    if (right->next == right->first) {
        memset(right->slots, 0, sizeof right->slots);
        right->registers = (Names){0};
        right->count = 0;
    }
    bool known = right->slots[slot_of(right, name)];
    while (!known && right->next < right->end)
        known = read_row(right, right->next++, name);
    return known ? right->values[right->slots[slot_of(right, name)] - 1] : 0;
}

uint64_t right_path_address(RightPath *right, const Site *site, Name name, Name base) {
    int32_t offset = offset_of(site->insn);
    if (offset == NO_OFFSET)
        return right_path_recall(right, name);
    uint64_t address = right_path_recall(right, base);
    return address ? address + (uint64_t)(int64_t)offset : 0;
}
