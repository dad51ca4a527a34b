#include "uarch/code_map.h"

#include "base/util.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_ROOM = 1024, UNKNOWN_MISS_RATE = 32 };

void code_map_release(CodeMap *map) {
    free(map->codes);
    free(map->microops);
    free(map->by_pc);
}

/* Returns the array with room for `needed` items, or NULL and leaves it as it was. */
static void *grow(void *items, size_t *room, size_t needed, size_t size, Error *error) {
    if (needed <= *room)
        return items;
    size_t larger = MAX(2 * needed, LEAST_ROOM);
    void *moved = allocate(larger, size, error);
    if (!moved)
        return NULL;
    if (items)
        memcpy(moved, items, *room * size);
    free(items);
    *room = larger;
    return moved;
}

static uint32_t *slot_of(const CodeMap *map, uint64_t pc) {
    size_t mask = map->pc_room - 1;
    size_t slot = (pc * 0x9e3779b97f4a7c15U >> 32) & mask;
    while (map->by_pc[slot] && map->codes[map->by_pc[slot] - 1].pc != pc)
        slot = (slot + 1) & mask;
    return &map->by_pc[slot];
}

static bool grow_pc_table(CodeMap *map, Error *error) {
    if (2 * map->pc_count < map->pc_room)
        return true;
    CodeMap old = *map;
    size_t room = MAX(4 * old.pc_room, LEAST_ROOM);
    uint32_t *table = allocate(room, sizeof *table, error);
    if (!table)
        return false;
    map->by_pc = table;
    map->pc_room = room;
    for (size_t i = 0; i < old.pc_room; i++)
        if (old.by_pc[i])
            *slot_of(map, map->codes[old.by_pc[i] - 1].pc) = old.by_pc[i];
    free(old.by_pc);
    return true;
}

static bool make_room(CodeMap *map, const Site *site, Error *error) {
    Code *codes = grow(map->codes, &map->code_room, (size_t)site->id + 1, sizeof *codes, error);
    if (!codes)
        return false;
    map->codes = codes;
    Microop *microops = grow(map->microops, &map->microop_room, map->microop_count + MAX_MICROOPS,
                             sizeof *microops, error);
    if (!microops)
        return false;
    map->microops = microops;
    return grow_pc_table(map, error);
}

Code *code_map_add(CodeMap *map, const Site *site, Error *error) {
    if (!make_room(map, site, error))
        return NULL;
    Microop *microops = map->microops + map->microop_count;
    int count = microops_split(site->insn, &site->decoded, microops);
    Code *code = &map->codes[site->id];
    *code = (Code){.site = site,
                   .pc = site->pc,
                   .first_microop = (uint32_t)map->microop_count,
                   .microop_count = (uint8_t)count,
                   .is_branch = class_is_branch(site->decoded.insn_class),
                   .miss_rate = UNKNOWN_MISS_RATE};
    for (int i = 0; i < count; i++)
        code->stores |= microops[i].operation == OP_STORE;
    map->microop_count += (size_t)count;
    uint32_t *slot = slot_of(map, site->pc);
    map->pc_count += !*slot;
    *slot = site->id + 1;
    return code;
}

Code *code_map_find(const CodeMap *map, uint64_t pc) {
    uint32_t found = map->pc_room ? *slot_of(map, pc) : 0;
    return found ? &map->codes[found - 1] : NULL;
}
