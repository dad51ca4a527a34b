/* The code seen so far: each site's micro-ops, found by its id or, on a wrong path, by its pc. */
#pragma once
#include "base/error.h"
#include "functrace/isa/microops.h"
#include "functrace/record.h"
#include "uarch/cycle.h"
#include "uarch/design/design.h"

/* Most instructions are one plain micro-op: pipelined, with no flags and few registers, and
 * fetched from one line. */
typedef enum CodeShape {
    SHAPE_COMPUTE,
    SHAPE_BRANCH,
    SHAPE_LOAD,
    SHAPE_STORE,
    SHAPE_GENERAL
} CodeShape;

enum { PLAIN_SOURCES = 3, PLAIN_DESTINATIONS = 2, MISS_HEAT = 64 };

typedef struct Code Code;
struct Code {
    const Site *site;
    Code *next; /* at its fall-through, once a wrong path has looked for it */
    uint64_t line;
    /* What its accesses have done, to guess what one on a wrong path would do. */
    uint64_t last_address;
    int32_t stride;
    bool steady;       /* the last two strides were equal */
    uint8_t miss_heat; /* MISS_HEAT after a miss; 0 after as many hits */
    uint8_t last_size; /* up to a line */
    bool has_two_accesses;
    uint8_t shape, microop_count;
    bool is_branch, stores;
    uint16_t wrong_path; /* a branch's last one, in instructions plus 1; 0 if it has had none */
    Microop microops[];
};

typedef struct CodeBlock CodeBlock;

/* A wrong path stays in a line for a while, so a line's codes lie together: one slot for each
 * place where an instruction of the ISA may start. */
typedef struct CodeLine {
    uint64_t key;
    Code **codes;      /* NULL if it has none */
    uint64_t branches; /* a bit for each of the codes */
} CodeLine;

/* Zero is an empty map. */
typedef struct CodeMap {
    Gem5Version version; /* whose micro-ops; set it before adding code */
    unsigned slot_shift; /* from a byte of a line to its slot */
    Code **by_id;
    size_t id_room;
    CodeLine *lines; /* a hash table */
    size_t line_count, line_room;
    CodeBlock *blocks; /* the newest first */
    size_t block_used;
} CodeMap;

void code_map_release(CodeMap *map);

Code *code_map_add(CodeMap *map, const Site *site, Error *error);

/* A Code never moves. */
static inline Code *code_map_get(CodeMap *map, const Site *site, Error *error) {
    if (RARELY(site->id >= map->id_room || !map->by_id[site->id]))
        return code_map_add(map, site, error);
    return map->by_id[site->id];
}

/* The line that holds `pc`, until more code is added. */
const CodeLine *code_map_line(const CodeMap *map, uint64_t pc);

/* NULL if nothing was seen there. */
static inline Code *code_map_find(const CodeMap *map, uint64_t pc) {
    Code **codes = code_map_line(map, pc)->codes;
    return codes ? codes[pc % LINE_BYTES >> map->slot_shift] : NULL;
}

/* The first known branch from `pc` to the end of its line, or else NULL. `bytes` is how far it is
 * to that branch or that end. */
static inline Code *code_map_next_branch(const CodeMap *map, uint64_t pc, unsigned *bytes) {
    const CodeLine *line = code_map_line(map, pc);
    unsigned slot = pc % LINE_BYTES >> map->slot_shift;
    uint64_t ahead = line->branches >> slot;
    unsigned end =
        ahead ? slot + (unsigned)__builtin_ctzll(ahead) : (unsigned)LINE_BYTES >> map->slot_shift;
    *bytes = (end - slot) << map->slot_shift;
    return ahead ? line->codes[end] : NULL;
}

static inline void code_note_access(Code *code, uint64_t address) {
    int32_t stride = (int32_t)(address - code->last_address);
    code->steady = stride == code->stride;
    code->stride = stride;
    code->last_address = address;
    code->miss_heat -= code->miss_heat > 0;
}
