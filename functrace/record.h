/* The rows of a trace. */
#pragma once
#include "functrace/isa/decode.h"

#include <stddef.h>

/* A static instruction: one pc with one encoding, decoded once. It never moves or changes. */
typedef struct Site {
    uint64_t pc;
    uint32_t insn;
    uint32_t id; /* dense from 0 within its table, for caches of per-site work */
    Decoded decoded;
} Site;

enum { MAX_ACCESS_BYTES = 1 << 16 };

/* One committed instruction. */
typedef struct Row {
    const Site *site;
    uint64_t addr; /* lowest address accessed; meaningless if size is 0 */
    uint32_t size; /* bytes that its accesses span */
    bool taken;    /* the next row's pc is not pc + 4 */
} Row;

typedef enum Level { LEVEL_NONE, LEVEL_L1, LEVEL_L2, LEVEL_MEMORY, LEVEL_COUNT } Level;

/* What a detailed simulator measured for a row. */
typedef struct Label {
    uint64_t fetch, retire; /* cycles since the first row's fetch; neither ever falls */
    uint8_t mispredict, dlevel, ilevel, tlb_miss;
} Label;

/* The labels that a trace has, as a mask. */
enum { LABEL_TIMING = 1, LABEL_MISPREDICT = 2, LABEL_DLEVEL = 4, LABEL_ILEVEL = 8, LABEL_TLB = 16 };

enum { SLICE_LOOKAHEAD = 256 };

/* Consecutive rows. `ahead` more follow rows[count - 1] and may be looked at: SLICE_LOOKAHEAD or
 * more, unless the trace ends sooner. */
typedef struct Slice {
    const Row *rows;
    const Label *labels; /* NULL if there are none or none were asked for */
    size_t count, ahead;
} Slice;
