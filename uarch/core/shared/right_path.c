#include "uarch/core/shared/right_path.h"

#include <string.h>

static unsigned slot_of(const RightPath *right, Name name) {
    unsigned slot = name >> 21 & right->slot_mask;
    while (right->slots[slot] && right->names[right->slots[slot] - 1] != name)
        slot = (slot + 1) & right->slot_mask;
    return slot;
}

static void remember(RightPath *right, Name name, uint64_t value) {
    uint16_t *slot = &right->slots[slot_of(right, name)];
    if (*slot)
        return;
    right->names[right->count] = name;
    right->values[right->count] = value;
    *slot = (uint16_t)++right->count;
}

void right_path_begin(RightPath *right, Position from, unsigned rows, NamedMemory *memory) {
    right->memory = memory;
    right->first = right->next = from.row + 1;
    right->end = from.last - from.row > rows ? from.row + rows : from.last;
    right->slot_mask = (2 * rows < FACT_SLOTS / 4 ? FACT_SLOTS / 4 : FACT_SLOTS) - 1;
}

bool right_path_may_hold(const RightPath *right, const Site *site) {
    for (const Row *row = right->first; row < right->end; row++)
        if (row->site->insn == site->insn)
            return true;
    return false;
}

/* An access is named by its base register if it can be, or else by its instruction: inverted for a
 * branch, whose own name stands for its outcome. */
static Name name_access(const Site *site, Name name, Name base) {
    if (site->base_offset != NO_BASE_OFFSET)
        return base;
    return class_is_branch(site->decoded.insn_class) ? ~name : name;
}

static uint64_t offset_of(const Site *site) {
    return site->base_offset == NO_BASE_OFFSET ? 0 : (uint64_t)(int64_t)site->base_offset;
}

/* Returns whether the row has a fact of the wanted name. */
static bool read_row(RightPath *right, const Row *row, Name wanted) {
    const Site *site = row->site;
    Name base = name_base(&right->registers, site);
    Name name = right->memory ? name_through_memory(&right->registers, right->memory, site, base)
                              : name_instruction(&right->registers, site);
    bool found = false;
    if (row->size) {
        Name access = name_access(site, name, base);
        remember(right, access, row->addr - offset_of(site));
        found = access == wanted;
    }
    if (!class_is_branch(site->decoded.insn_class))
        return found;
    remember(right, name, row[1].site->pc);
    return found || name == wanted;
}

uint64_t right_path_recall(RightPath *right, Name name) {
    if (right->next == right->first) {
        memset(right->slots, 0, (right->slot_mask + 1) * sizeof *right->slots);
        right->registers = (Names){0};
        right->count = 0;
        if (right->memory)
            named_memory_clear(right->memory);
    }
    bool known = right->slots[slot_of(right, name)];
    while (!known && right->next < right->end)
        known = read_row(right, right->next++, name);
    return known ? right->values[right->slots[slot_of(right, name)] - 1] : 0;
}

uint64_t right_path_address(RightPath *right, const Site *site, Name name, Name base) {
    uint64_t address = right_path_recall(right, name_access(site, name, base));
    return address ? address + offset_of(site) : 0;
}
