#include "uarch/core/shared/code_map.h"

#include "base/util.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_ROOM = 1024, BLOCK_WORDS = 4096, FIRST_MISS_HEAT = 16 };

struct CodeBlock {
    CodeBlock *older;
    uint64_t words[BLOCK_WORDS];
};

void code_map_release(CodeMap *map) {
    free((void *)map->by_id);
    free(map->lines);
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

/* A misaligned pc keeps its low bits, so that it is never taken for its neighbour. */
static uint64_t key_of(const CodeMap *map, uint64_t pc) {
    return pc & ~(uint64_t)(LINE_BYTES - (1U << map->slot_shift));
}

static CodeLine *line_of(const CodeMap *map, uint64_t key) {
    size_t mask = map->line_room - 1;
    size_t slot = (key / LINE_BYTES * 0x9e3779b97f4a7c15U >> 32) & mask;
    while (map->lines[slot].key != key && map->lines[slot].codes)
        slot = (slot + 1) & mask;
    return &map->lines[slot];
}

static bool grow_line_table(CodeMap *map, Error *error) {
    if (4 * map->line_count < map->line_room)
        return true;
    CodeMap old = *map;
    size_t room = MAX(2 * old.line_room, LEAST_ROOM);
    CodeLine *table = allocate(room, sizeof *table, error);
    if (!table)
        return false;
    map->lines = table;
    map->line_room = room;
    for (size_t i = 0; i < old.line_room; i++)
        if (old.lines[i].codes)
            *line_of(map, old.lines[i].key) = old.lines[i];
    free(old.lines);
    return true;
}

/* Zeroed memory that lasts as long as the map. */
static void *take(CodeMap *map, size_t bytes, Error *error) {
    size_t words = (bytes + sizeof(uint64_t) - 1) / sizeof(uint64_t);
    if (!map->blocks || map->block_used + words > BLOCK_WORDS) {
        CodeBlock *block = allocate(1, sizeof *block, error);
        if (!block)
            return NULL;
        block->older = map->blocks;
        map->blocks = block;
        map->block_used = 0;
    }
    uint64_t *taken = map->blocks->words + map->block_used;
    map->block_used += words;
    return taken;
}

static CodeLine *make_line(CodeMap *map, uint64_t pc, Error *error) {
    if (!grow_line_table(map, error))
        return NULL;
    CodeLine *line = line_of(map, key_of(map, pc));
    if (!line->codes) {
        line->key = key_of(map, pc);
        line->codes =
            (Code **)take(map, ((size_t)LINE_BYTES >> map->slot_shift) * sizeof(Code *), error);
        if (!line->codes)
            return NULL;
        map->line_count++;
    }
    return line;
}

static CodeShape shape_of(const Code *code) {
    const Microop *microop = code->microops;
    bool straddles = code->site->pc % LINE_BYTES + code->site->encoding.length > LINE_BYTES;
    if (code->microop_count > 1 || microop->flags || microop->access || straddles ||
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
    map->slot_shift = isa_table(site->isa)->alignment_shift;
    CodeLine *line = make_line(map, site->pc, error);
    if (!line || !grow_id_table(map, site->id, error))
        return NULL;
    Microop microops[MAX_MICROOPS];
    int count = site_microops(site, map->version, microops);
    Code *code = take(map, offsetof(Code, microops) + (size_t)count * sizeof(Microop), error);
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
    unsigned place = site->pc % LINE_BYTES >> map->slot_shift;
    line->branches = (line->branches & ~(UINT64_C(1) << place)) | (uint64_t)code->is_branch
                                                                      << place;
    return line->codes[place] = map->by_id[site->id] = code;
}

const CodeLine *code_map_line(const CodeMap *map, uint64_t pc) {
    static const CodeLine empty;
    return map->line_room ? line_of(map, key_of(map, pc)) : &empty;
}
