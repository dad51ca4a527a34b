/* Products and attention on bfloat16 operands, two channels to a word, summed in fp32. */
#include "attention/kernels/kernel.h"

#ifdef __x86_64__
#define TARGET __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,avx512bf16")))
#include "attention/kernels/vectors/avx512.inc"

#include "attention/kernels/vectors/tile.inc"

enum { PACK = 2, PAIRS = HEAD_WIDTH / PACK, HISTORY_CHANNELS = PAIRS };

static const Ints LANE = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

INLINE __m512i round_both(const Vector *channels) {
    return (__m512i)_mm512_cvtne2ps_pbh(channels[1], channels[0]);
}

INLINE Vector pack(const Vector *channels) {
    Ints interleaved = LANE | (LANE + LANES) << 16;
    return (Vector)_mm512_permutexvar_epi16((__m512i)interleaved, round_both(channels));
}

INLINE Vector multiply_add(Vector sum, Vector a, Vector b) {
    return _mm512_dpbf16_ps(sum, (__m512bh)a, (__m512bh)b);
}

#include "attention/kernels/arithmetic/products_float.inc"

/* Values are summed over rows, so their words pair two rows: an even word is for the first channel
 * of a pair, and the next for the second. */
INLINE void remember(History *history, size_t row, const Vector *keys, const Vector *values) {
    Ints by_rows = LANE >> 1 | (LANE & 1) << 3;
    UNROLLED for (int pair = 0; pair < PAIRS; pair++) {
        store(&history->keys[pair][CONTEXT + row], pack(keys + PACK * pair));
        store(&history->values[pair][CONTEXT + row],
              (Vector)_mm512_permutexvar_epi32((__m512i)by_rows, round_both(values + PACK * pair)));
    }
}

/* Read as a bfloat16, an integer score is its own power of two, but straight between whole powers.
 * Entry i is 128 (2^f - 1 - f), rounded, at f = (4 i + 1.5) / 128. */
static const int16_t CURVE[2 * LANES] = {0,   -2,  -3,  -4,  -5,  -6,  -7,  -7,  -8,  -9,  -9,
                                         -10, -10, -10, -11, -11, -11, -11, -11, -11, -10, -10,
                                         -10, -9,  -8,  -8,  -7,  -6,  -5,  -4,  -2,  -1};

/* Brings the largest weight down from 2^128 to 2^SCORE_LIMIT. Softmax ignores a common factor. */
enum { WEIGHT_OFFSET = (128 - SCORE_LIMIT) * SCORE_UNIT };

/* A step takes two keys. In the EDGE steps at each end, only some rows see them. */
enum { EDGE = LANES / 2, STEPS = (CONTEXT + LANES) / 2 };

typedef struct Attending {
    Vector queries[2][PAIRS]; /* half of the rows in each, every one in two lanes */
    Vector sums[HEAD_WIDTH], total;
    __m512i curve;
    const uint32_t *keys, *values, *lags; /* at the first step */
} Attending;

/* The weights of a step's two keys, in the halves of each row's word. */
INLINE __m512i weigh(const Attending *state, size_t step) {
    const uint32_t *keys = state->keys + 2 * step;
    Vector scores[2] = {0};
    UNROLLED for (int pair = 0; pair < PAIRS; pair++) {
        double both;
        memcpy(&both, keys + pair * HISTORY_STRIDE, sizeof both);
        scores[0] = multiply_add(scores[0], state->queries[0][pair], (Vector)_mm512_set1_pd(both));
        scores[1] = multiply_add(scores[1], state->queries[1][pair], (Vector)_mm512_set1_pd(both));
    }
    __m512i score =
        _mm512_packs_epi32(_mm512_cvtps_epi32(scores[0]), _mm512_cvtps_epi32(scores[1]));
    score = _mm512_adds_epi16(score, (__m512i)load(state->lags - 2 * step));
    score = _mm512_max_epi16(score, _mm512_set1_epi16(INT16_MAX - 2 * SCORE_LIMIT * SCORE_UNIT));
    return _mm512_add_epi16(score,
                            _mm512_permutexvar_epi16(_mm512_srli_epi16(score, 2), state->curve));
}

INLINE void gather(Attending *state, size_t step, __m512i weights) {
    const __m512i ones = _mm512_set1_epi16(0x3f80);
    state->total = multiply_add(state->total, (Vector)weights, (Vector)ones);
    UNROLLED for (int d = 0; d < HEAD_WIDTH; d++) {
        const uint32_t *value = state->values + 2 * step + d / PACK * HISTORY_STRIDE + d % PACK;
        state->sums[d] = multiply_add(state->sums[d], (Vector)weights, splat_word(value));
    }
}

/* As in arithmetic/fp32.inc. Weights are made EDGE steps before their use, which hides the latency.
 */
TARGET static void attend(const History *history, const uint32_t *lags, size_t row,
                          const Vector *restrict query, Vector *restrict output) {
    Attending state = {.curve =
                           _mm512_sub_epi16((__m512i)load(CURVE), _mm512_set1_epi16(WEIGHT_OFFSET)),
                       .keys = &history->keys[0][row],
                       .values = &history->values[0][row],
                       .lags = lags + MAX_LANES + CONTEXT};
    UNROLLED for (int pair = 0; pair < PAIRS; pair++) {
        Vector scaled[PACK] = {query[PACK * pair] * (float)SCORE_UNIT,
                               query[PACK * pair + 1] * (float)SCORE_UNIT};
        Vector packed = pack(scaled);
        state.queries[0][pair] = _mm512_unpacklo_ps(packed, packed);
        state.queries[1][pair] = _mm512_unpackhi_ps(packed, packed);
    }
    __m512i weights[STEPS];
    size_t step = 0;
    for (uint32_t seen = 0xb; step < EDGE; step++, seen = seen << 4 | 0xf)
        weights[step] = _mm512_maskz_mov_epi16(seen, weigh(&state, step));
    for (; step < STEPS - EDGE; step++) {
        weights[step] = weigh(&state, step);
        gather(&state, step - EDGE, weights[step - EDGE]);
    }
    for (uint32_t seen = ~(uint32_t)2; step < STEPS; step++, seen <<= 4) {
        weights[step] = _mm512_maskz_mov_epi16(seen, weigh(&state, step));
        gather(&state, step - EDGE, weights[step - EDGE]);
    }
    for (; step < STEPS + EDGE; step++)
        gather(&state, step - EDGE, weights[step - EDGE]);
    Vector share = 1 / state.total;
    UNROLLED for (int d = 0; d < HEAD_WIDTH; d++) {
        output[d] = state.sums[d] * share;
    }
}

#include "attention/kernels/network/body.inc"

const Kernel kernel_avx512_bf16 = {PRECISION_BF16, predict, multiply_rows, attend_rows};
#endif
