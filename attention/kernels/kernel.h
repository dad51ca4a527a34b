/* The inference kernels: network/body.inc, built once for each instruction set. docs/kernels.md. */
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
    _Alignas(64) float key_range; /* the sizes that integers have room for */
    float value_range;
} History;

/* One thread's working memory. It serves one Folded. */
typedef struct Workspace {
    RowCache cache;
    const float *embedded[CHUNK_ROWS]; /* each row's: in the cache, or with more groups in `sums` */
    _Alignas(64) float sums[2 * CHUNK_ROWS][MODEL_WIDTH];
    size_t sum_count;
    size_t rounding;                         /* the chunk's: see ROUNDINGS */
    _Alignas(64) uint32_t kinds[CHUNK_ROWS]; /* opcode, class and flags */
    _Alignas(64) History history[];          /* each head of each layer */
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

enum { PART_ROWS = 256 };
typedef struct PartRows {
    float channel[MAX_HIDDEN][PART_ROWS];
} PartRows;

typedef struct Kernel {
    Precision precision;
    void (*predict)(const Folded *folded, Workspace *workspace, const Request *request);
    /* For tests and benchmarks: a linear layer, and one head over channels of queries, keys and
     * values. */
    void (*multiply_rows)(const Dense *dense, size_t rounding, size_t repeats,
                          const PartRows *inputs, PartRows *outputs);
    void (*attend_rows)(const uint32_t *lags, const PartRows *inputs, History *history,
                        PartRows *outputs);
} Kernel;

extern const Kernel kernel_plain, kernel_neon, kernel_avx2_fp32, kernel_avx2, kernel_avx_vnni,
    kernel_avx512, kernel_avx512_bf16, kernel_avx512_vnni;

/* The CPU must have `level`. Bytes are precise enough to correct the core's figures, but not to
 * stand alone, so a model whose `features` lack the design context gets floats. */
const Kernel *kernel_for(CpuLevel level, unsigned features);
