/* The inference kernels: kernel_body.inc, built once for each instruction set. docs/kernels.md. */
#pragma once
#include "attention/folded.h"
#include "base/prefetch.h"

/* Rows are embedded a chunk at a time. */
enum { CHUNK_ROWS = 512, CACHE_ENTRIES = 8192, SET_BITS = 14 };

/* What the looked-up groups of a row depend on. No row has the key of zeros. */
typedef struct CacheKey {
    uint64_t registers, rest;
} CacheKey;

/* Entries are used in order, from 1 to `count`. A key's hash picks a set, which names two entries.
 */
typedef struct RowCache {
    _Alignas(64) float values[CACHE_ENTRIES][MODEL_WIDTH];
    CacheKey keys[CACHE_ENTRIES];
    uint16_t sets[1 << SET_BITS][2];
    size_t count;
} RowCache;

/* One head's keys and values by channel. A chunk's row t is at [CONTEXT + t]. The margin spreads
 * the channels over the L1's sets. */
enum { HISTORY_STRIDE = CONTEXT + CHUNK_ROWS + 16 };
typedef struct History {
    uint32_t keys[HEAD_WIDTH][HISTORY_STRIDE], values[HEAD_WIDTH][HISTORY_STRIDE];
} History;

/* One thread's working memory. It serves one Folded. */
typedef struct Workspace {
    RowCache cache;
    _Alignas(64) float embedded[CHUNK_ROWS][MODEL_WIDTH];
    uint32_t kinds[CHUNK_ROWS];     /* opcode, class and flags */
    _Alignas(64) History history[]; /* each head of each layer */
} Workspace;

/* For free(). */
Workspace *workspace_create(Shape shape, Error *error);

/* As network_predict's arguments. `outcomes` is NULL exactly if there is no design context. */
typedef struct Request {
    const Features *features;
    const Outcome *outcomes;
    size_t lead, count;
    Predictions predictions;
    float shrinkage[MAIN_METRICS]; /* as in ModelInfo */
} Request;

typedef struct Kernel {
    Precision precision;
    void (*predict)(const Folded *folded, Workspace *workspace, const Request *request);
} Kernel;

extern const Kernel kernel_plain, kernel_neon, kernel_avx2, kernel_avx512, kernel_avx512_bf16;

/* The CPU must have `level`. */
const Kernel *kernel_for(CpuLevel level);
