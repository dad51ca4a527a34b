/* A model made ready for one design and one kernel: linear steps that follow one another are
 * multiplied out, and weights lie in the order that the kernel reads them. */
#pragma once
#include "attention/backbone.h"
#include "attention/byte_weights.h"

enum { MAX_LANES = 16 };

/* A word holds one float, two bfloat16 or four bytes, with the earliest input lowest. */
typedef enum Precision {
    PRECISION_FP32,
    PRECISION_BF16,
    PRECISION_INT8,       /* summed in 32 bits */
    PRECISION_INT8_NARROW /* summed in two halves of 16 bits */
} Precision;

typedef struct Dense {
    /* [outputs / OUTPUT_BLOCK][words of input][OUTPUT_BLOCK]. For bytes, see byte_weights.h. */
    const uint32_t *weights;
    const float *bias;
    const float *units; /* only for bytes */
    size_t inputs;
    size_t outputs; /* padded to whole blocks */
} Dense;

/* `weights` is [inputs x outputs], and `bias` may be NULL. It writes at `*room`, and moves that on.
 */
Dense dense_pack(Precision precision, const float *weights, const float *bias, size_t inputs,
                 size_t outputs, uint32_t **room);

/* A group that only some rows have: its own layer, then its share of the residual stream. */
typedef struct FoldedGroup {
    Dense group, spread;
} FoldedGroup;

/* Lag n is at [MAX_LANES + n]. Lanes outside the band read the margins. */
enum { LAG_TABLE = MAX_LANES + LAGS + MAX_LANES };

void fold_lags(Precision precision, const float *bias, uint32_t table[LAG_TABLE]);

typedef struct FoldedLayer {
    Dense up, down, split, merge;
    uint32_t lags[MAX_HEADS][LAG_TABLE];
} FoldedLayer;

/* The order of the heads. The latencies, which few callers want, have a block to themselves. */
typedef enum FoldedHead {
    FOLDED_SCALE,
    FOLDED_SHIFT,
    FOLDED_MISPREDICT,
    FOLDED_DATA_L2,
    FOLDED_DATA_MEMORY,
    FOLDED_CODE_L2,
    FOLDED_CODE_MEMORY,
    FOLDED_TLB,
    FOLDED_FETCH,
    FOLDED_EXECUTION,
    FOLDED_HEADS = 2 * OUTPUT_BLOCK
} FoldedHead;

/* Unless they are fp32, scores are 16-bit integers. With bfloat16, SCORE_LIMIT is INT16_MAX.
 * With bytes they are unsigned, 0x8000 is zero, and the bias leaves the rest of the range to the
 * product. */
enum { SCORE_UNIT = 128, LARGEST_BIAS = 63 };

/* The opcode, register and dependence groups come from tables. */
enum { LOOKED_UP = 3, BUCKET_SHIFT = 32 };

typedef struct Folded {
    const Backbone *backbone;
    const float *parameters;
    unsigned features;
    /* Each producer's distance as its part of a cache key: its bucket plus 1, in its own byte. */
    uint64_t buckets[PRODUCERS][UINT8_MAX + 1];
    Dense looked_up; /* always in fp32; the design is in its bias */
    FoldedGroup branch, access;
    Dense context;
    FoldedLayer layers[MAX_LAYERS];
    Dense last_up;
    Dense heads_from_hidden; /* through the last feed-forward layer's second half */
    Dense heads_from_stream;
    float head_units[FOLDED_HEADS]; /* by which both are still to be multiplied */
    Precision precision;
    uint32_t *room;   /* the first word that is not used yet */
    uint32_t words[]; /* what the Dense layers point to */
} Folded;

/* For free(). The backbone and its parameters must outlive it. */
Folded *folded_create(const Backbone *backbone, const float *parameters, unsigned features,
                      const float design[DESIGN_INPUTS], Precision precision, Error *error);
