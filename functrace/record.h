/* The rows of a trace. */
#pragma once
#include "functrace/isa/isa.h"

#include <stddef.h>

/* A static instruction: one pc with one encoding, decoded once. It never moves or changes. */
typedef struct Site {
    uint64_t pc;
    uint32_t insn; /* the encoding as a number, or a hash of it where that takes over 32 bits */
    uint32_t id;   /* dense from 0 within its table, for caches of per-site work */
    Decoded decoded;
    Encoding encoding;
    int32_t base_offset; /* these two are its Addressing */
    uint8_t base_register;
    uint8_t isa;
} Site;

/* The pc that follows unless a branch is taken. */
static inline uint64_t site_fall_through(const Site *site) {
    return site->pc + site->encoding.length;
}

static inline int site_microops(const Site *site, Gem5Version version,
                                Microop microops[MAX_MICROOPS]) {
    return isa_table(site->isa)->microops(&site->encoding, &site->decoded, version, microops);
}

enum { MAX_ACCESS_BYTES = 1 << 16 };

/* One committed instruction. */
typedef struct Row {
    const Site *site;
    uint64_t addr; /* lowest address accessed; meaningless if size is 0 */
    uint32_t size; /* bytes that its accesses span */
    bool taken;    /* the next row's pc is not its fall-through */
    /* A later access apart from the first, as the push of `call [rbx]`. Needs a first. */
    uint16_t size2;
    uint64_t addr2;
} Row;

/* Of two accesses by an instruction that both reads and writes, the first is the read. */
static inline bool row_first_access_writes(const Row *row) {
    unsigned traits = row->site->decoded.traits;
    return traits & INSN_WRITES && !(row->size2 && traits & INSN_READS);
}

typedef enum Level { LEVEL_NONE, LEVEL_L1, LEVEL_L2, LEVEL_MEMORY, LEVEL_COUNT } Level;

/* What a detailed simulator measured for a row. */
typedef struct Label {
    uint64_t fetch, retire; /* cycles since the first row's fetch; neither ever falls */
    uint8_t mispredict, dlevel, ilevel, tlb_miss;
    uint8_t l3_miss; /* a dlevel of LEVEL_MEMORY says only that the L2 missed */
} Label;

/* The labels that a trace has, as a mask. */
enum {
    LABEL_TIMING = 1,
    LABEL_MISPREDICT = 2,
    LABEL_DLEVEL = 4,
    LABEL_ILEVEL = 8,
    LABEL_TLB = 16,
    LABEL_L3 = 32
};

enum { SLICE_LOOKAHEAD = 256 };

/* Consecutive rows. `ahead` more follow rows[count - 1] and may be looked at: SLICE_LOOKAHEAD or
 * more, unless the trace ends sooner. */
typedef struct Slice {
    const Row *rows;
    const Label *labels; /* NULL if there are none or none were asked for */
    size_t count, ahead;
} Slice;

/* A branch, for warming a predictor. */
typedef struct WarmBranch {
    const Site *site;
    uint64_t next_pc;
    uint32_t fetches_before; /* in its WarmList, if it has one */
    bool taken;
} WarmBranch;

/* In the low bits of a touched line's address. */
enum { TOUCH_FETCH = 1, TOUCH_STORE = 2 };

/* Lines do not fall evenly into a cache's sets, so it takes this many times its size to fill. */
enum { TOUCHES_PER_LINE = 2 };

/* What a stretch of rows leaves in caches: each line once, in order of last touch. */
typedef struct Touches {
    const uint64_t *lines;
    const uint64_t *new_pages; /* addresses of those first touched here, in that order */
    size_t count, new_page_count;
} Touches;

/* How many of the last touches it takes to fill an L1 of so many lines, for code or for data. */
static inline size_t touches_to_fill(const Touches *touches, bool fetch, size_t lines) {
    size_t age = 0;
    for (size_t left = TOUCHES_PER_LINE * lines; left && age < touches->count;)
        left -= (bool)(touches->lines[touches->count - ++age] & TOUCH_FETCH) == fetch;
    return age;
}
