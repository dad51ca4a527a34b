/* Products and attention in fp32, where an operand's word holds one channel. */

#include "attention/kernels/vectors/tile.inc"

enum { PACK = 1, HISTORY_CHANNELS = HEAD_WIDTH };

/* The operand for PACK channels. */
INLINE Vector pack(const Vector *channels) {
    return channels[0];
}

#define multiply_add multiply_add_fp32
#include "attention/kernels/arithmetic/products_float.inc"

/* Records the keys and values of the LANES rows from `row`. */
INLINE void remember(History *history, size_t row, const Vector *keys, const Vector *values) {
    UNROLLED for (int d = 0; d < HEAD_WIDTH; d++) {
        store(&history->keys[d][CONTEXT + row], keys[d]);
        store(&history->values[d][CONTEXT + row], values[d]);
    }
}

/* One head's output for the LANES rows from `row`. Each key that any of them sees is broadcast to
 * all of them; at the two ends of the band, the lanes that do not see it are cleared. */
TARGET static void attend(const History *history, const uint32_t *lags, size_t row,
                          const Vector *restrict query, Vector *restrict output) {
    enum { KEYS = CONTEXT + LANES };
    Vector weights[KEYS], sums[HEAD_WIDTH] = {0}, total = {0};
    for (size_t key = 0; key < KEYS; key++) {
        Vector score = load(&lags[MAX_LANES + CONTEXT - key]);
        UNROLLED for (int d = 0; d < HEAD_WIDTH; d++) {
            score += query[d] * splat_word(&history->keys[d][row + key]);
        }
        weights[key] = minimum(maximum(score, splat(-SCORE_LIMIT)), splat(SCORE_LIMIT));
    }
    for (size_t key = 0; key < KEYS; key++)
        weights[key] = power_of_two(weights[key]);
    Ints lane;
    for (int i = 0; i < LANES; i++)
        lane[i] = i;
    for (int key = 0; key < LANES; key++) {
        weights[key] = only_where(lane <= key, weights[key]);
        weights[CONTEXT + key] = only_where(lane >= key, weights[CONTEXT + key]);
    }
    for (size_t key = 0; key < KEYS; key++) {
        total += weights[key];
        UNROLLED for (int d = 0; d < HEAD_WIDTH; d++) {
            sums[d] += weights[key] * splat_word(&history->values[d][row + key]);
        }
    }
    Vector share = 1 / total;
    UNROLLED for (int d = 0; d < HEAD_WIDTH; d++) {
        output[d] = sums[d] * share;
    }
}
