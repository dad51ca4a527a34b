/* The code seen so far: each site's micro-ops, found by its id or, on a wrong path, by its pc. */
#pragma once
#include "base/error.h"
#include "functrace/record.h"
#include "uarch/cycle.h"
#include "uarch/microops.h"

typedef struct Code {
    const Site *site; /* NULL until it has been seen */
    uint64_t pc;
    uint32_t first_microop;
    uint8_t microop_count;
    bool is_branch, stores;
    /* What its accesses have done, to guess what one on a wrong path would do. */
    uint8_t miss_rate; /* of 255, lately */
    uint64_t last_address;
    int32_t stride;
    uint8_t stride_repeats;
} Code;

typedef struct CodeMap {
    Code *codes; /* by Site.id */
    size_t code_room;
    Microop *microops;
    size_t microop_count, microop_room;
    uint32_t *by_pc; /* a hash table of ids plus 1 */
    size_t pc_count, pc_room;
} CodeMap;

void code_map_release(CodeMap *map);

/* Moves every Code and Microop. */
Code *code_map_add(CodeMap *map, const Site *site, Error *error);

static inline Code *code_map_get(CodeMap *map, const Site *site, Error *error) {
    if (RARELY(site->id >= map->code_room || !map->codes[site->id].site))
        return code_map_add(map, site, error);
    return &map->codes[site->id];
}

/* NULL if nothing was seen there. */
Code *code_map_find(const CodeMap *map, uint64_t pc);

static inline void code_note_access(Code *code, uint64_t address, bool missed) {
    int32_t stride = (int32_t)(address - code->last_address);
    code->stride_repeats = (uint8_t)(code->stride_repeats << 1 | (stride == code->stride));
    code->stride = stride;
    code->last_address = address;
    code->miss_rate = (uint8_t)((code->miss_rate * 15 + missed * 270) / 16);
}
