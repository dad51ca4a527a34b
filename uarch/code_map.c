#include "uarch/code_map.h"

#include "base/util.h"
#include "uarch/design.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_ROOM = 1024, BLOCK_WORDS = 4096, FIRST_MISS_HEAT = 16 };

struct CodeBlock {
    CodeBlock *older;
    uint64_t words[BLOCK_WORDS];
};

void code_map_release(CodeMap *map) {
    free((void *)map->by_id);
    free((void *)map->by_pc);
    for (CodeBlock *block = map->blocks, *older; block; block = older) {
        older = block->older;
        free(block);
    }
}

static bool grow_id_table(CodeMap *map, size_t id, Error *error) {
    if (id < map->id_room)
        return true;
    size_t room = MAX(2 * id, LEAST_ROOM);
    Code **table = allocate(room, sizeof(Code *), error);
    if (!table)
        return false;
    if (map->by_id)
        memcpy((void *)table, (void *)map->by_id, map->id_room * sizeof(Code *));
    free((void *)map->by_id);
    map->by_id = table;
    map->id_room = room;
    return true;
}

static Code **slot_of(const CodeMap *map, uint64_t pc) {
    size_t mask = map->pc_room - 1;
    size_t slot = (pc * 0x9e3779b97f4a7c15U >> 32) & mask;
    while (map->by_pc[slot] && map->by_pc[slot]->site->pc != pc)
        slot = (slot + 1) & mask;
    return &map->by_pc[slot];
}

static bool grow_pc_table(CodeMap *map, Error *error) {
    if (2 * map->pc_count < map->pc_room)
        return true;
    CodeMap old = *map;
    size_t room = MAX(4 * old.pc_room, LEAST_ROOM);
    Code **table = allocate(room, sizeof(Code *), error);
    if (!table)
        return false;
    map->by_pc = table;
    map->pc_room = room;
    for (size_t i = 0; i < old.pc_room; i++)
        if (old.by_pc[i])
            *slot_of(map, old.by_pc[i]->site->pc) = old.by_pc[i];
    free((void *)old.by_pc);
    return true;
}

static Code *new_code(CodeMap *map, int microop_count, Error *error) {
    size_t bytes = offsetof(Code, microops) + (size_t)microop_count * sizeof(Microop);
    size_t words = (bytes + sizeof(uint64_t) - 1) / sizeof(uint64_t);
    if (!map->blocks || map->block_used + words > BLOCK_WORDS) {
        CodeBlock *block = allocate(1, sizeof *block, error);
        if (!block)
            return NULL;
        block->older = map->blocks;
        map->blocks = block;
        map->block_used = 0;
    }
    Code *code = (Code *)(map->blocks->words + map->block_used);
    map->block_used += words;
    return code;
}

static Shape shape_of(const Code *code) {
    const Microop *microop = code->microops;
    if (code->microop_count > 1 || microop->flags ||
        microop->sources[PLAIN_SOURCES] != UOP_REG_NEVER_WRITTEN ||
        microop->destinations[PLAIN_DESTINATIONS] != UOP_REG_NEVER_READ)
        return SHAPE_GENERAL;
    switch (microop->operation) {
    case OP_LOAD:
        return SHAPE_LOAD;
    case OP_STORE:
        return SHAPE_STORE;
    case OP_PREFETCH:
    case OP_INT_DIVIDE:
    case OP_FP_DIVIDE:
    case OP_FP_SQRT:
        return SHAPE_GENERAL;
    default:
        return code->is_branch ? SHAPE_BRANCH : SHAPE_COMPUTE;
    }
}

Code *code_map_add(CodeMap *map, const Site *site, Error *error) {
    if (!grow_id_table(map, site->id, error) || !grow_pc_table(map, error))
        return NULL;
    Microop microops[MAX_MICROOPS];
    int count = microops_split(site->insn, &site->decoded, microops);
    Code *code = new_code(map, count, error);
    if (!code)
        return NULL;
    code->site = site;
    code->line = site->pc / LINE_BYTES;
    code->miss_heat = FIRST_MISS_HEAT;
    code->microop_count = (uint8_t)count;
    code->is_branch = class_is_branch(site->decoded.insn_class);
    for (int i = 0; i < count; i++) {
        code->microops[i] = microops[i];
        code->stores |= microops[i].operation == OP_STORE;
    }
    code->shape = (uint8_t)shape_of(code);
    Code **slot = slot_of(map, site->pc);
    map->pc_count += !*slot;
    return *slot = map->by_id[site->id] = code;
}

Code *code_map_find(const CodeMap *map, uint64_t pc) {
    return map->pc_room ? *slot_of(map, pc) : NULL;
}
