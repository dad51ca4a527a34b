/* Attention whose weights and values are 16-bit integers. */
#include "attention/kernels/arithmetic/byte_scores.inc"

/* No sum overflows, since weights are below 2^13 and LAGS x 2^13 x LARGEST_VALUE < 2^31. */
enum { LARGEST_VALUE = 2000 };

/* As pack_bytes, but signed. Both must fit. */
INLINE Shorts pack_shorts(Vector low, Vector high) {
    return (Shorts)(((Words)(low + 0x1.8p23F) & 0xffff) | (Words)(high + 0x1.8p23F) << 16);
}

/* As widen_keys. */
APART void widen_values(History *history, size_t row, const Vector *values) {
    while (exceed(values, history->value_range)) {
        history->value_range *= 2;
        for (int pair = 0; pair < PAIRS; pair++)
            for (size_t t = 0; t < CONTEXT + row; t += LANES)
                store(&history->values[pair][t],
                      (Vector)multiply_fractions(load(&history->values[pair][t]), shorts(1 << 14)));
    }
}

INLINE void remember(History *history, size_t row, const Vector *keys, const Vector *values) {
    remember_keys(history, row, keys);
    if (exceed(values, history->value_range))
        widen_values(history, row, values);
    Vector scale = splat(LARGEST_VALUE / history->value_range);
    UNROLLED for (int d = 0; d < HEAD_WIDTH; d += 2) {
        store(&history->values[d / 2][CONTEXT + row],
              (Vector)swap_middles(pack_shorts(values[d] * scale, values[d + 1] * scale)));
    }
}

INLINE Shorts score_group(const Queries *queries, const History *history, const uint32_t *lags,
                          size_t row, size_t first, bool edge, Shorts top, Shorts *scores) {
    score_steps(queries, history, lags, row, first, scores + first);
    UNROLLED for (size_t step = first; step < first + STEPS_AT_ONCE; step++) {
        top = larger(top, edge ? scores[step] & in_band(step) : scores[step]);
    }
    return top;
}

/* Returns each row's largest. */
INLINE Shorts score_band(const History *history, const uint32_t *lags, size_t row,
                         const Vector *query, Shorts *restrict scores) {
    Queries queries = pack_queries(query, history->key_range);
    Shorts top = {0};
    UNROLLED for (size_t step = 0; step < EDGE; step += STEPS_AT_ONCE) {
        top = score_group(&queries, history, lags, row, step, true, top, scores);
        top = score_group(&queries, history, lags, row, STEPS - EDGE + step, true, top, scores);
    }
    ROLLED for (size_t step = EDGE; step < STEPS - EDGE; step += STEPS_AT_ONCE) {
        top = score_group(&queries, history, lags, row, step, false, top, scores);
    }
    top = larger(top, (Words)top << 16 | (Words)top >> 16);
    /* The clamp matters only if the largest score is past one limit, or near the other. */
    Ints row_top = (Ints)((Words)top >> 16);
    if (!any((row_top > SCORE(SCORE_LIMIT)) | (row_top < SCORE(16 - SCORE_LIMIT))))
        return top;
    for (size_t step = 0; step < STEPS; step++)
        scores[step] = clamp_scores(scores[step]);
    return clamp_scores(top);
}

/* Read as the top half of a float, a score is its own power of two, but straight between whole
 * powers, which is within 3%. The largest is moved to where that error is at its mean, a little
 * under 2^13. */
enum { TOP_BITS = (127 + 12) * SCORE_UNIT + 104 };

/* `excess` is the largest score less TOP_BITS. */
INLINE Shorts weigh(Shorts scores, Shorts excess) {
    Words bits = (Words)subtract_to_zero(scores, excess);
    return (Shorts)((Words)nearest_integers((Vector)(bits << 16)) |
                    (Words)nearest_integers((Vector)bits) << 16);
}

/* As in arithmetic/fp32.inc. */
APART void attend(const History *history, const uint32_t *lags, size_t row,
                  const Vector *restrict query, Vector *restrict output) {
    Shorts band[STEPS + 2],
        excess = subtract(score_band(history, lags, row, query, band), shorts(TOP_BITS));
    band[STEPS] = band[STEPS + 1] = shorts(0);
    UNROLLED for (size_t step = 0; step < EDGE; step++) {
        band[step] &= in_band(step);
        band[STEPS - EDGE + step] &= in_band(STEPS - EDGE + step);
    }
    const uint32_t *values = &history->values[0][row];
    Words sums[HEAD_WIDTH] = {0}, total = {0};
    Shorts next[2] = {weigh(band[0], excess), weigh(band[1], excess)};
    ROLLED for (size_t step = 0; step < STEPS; step += 2, values += 4) {
        total = add_products(total, add(next[0], next[1]), shorts(1));
        UNROLLED for (int i = 0; i < 2; i++) {
            Shorts weights = next[i];
            next[i] = weigh(band[step + 2 + i], excess);
            UNROLLED for (int d = 0; d < HEAD_WIDTH; d++) {
                sums[d] = add_products(sums[d], weights,
                                       splat_word(values + 2 * i + d / 2 * HISTORY_STRIDE + d % 2));
                IN_ORDER(sums[d]);
            }
        }
    }
    Vector share = history->value_range / LARGEST_VALUE / to_floats((Ints)total);
    UNROLLED for (int d = 0; d < HEAD_WIDTH; d++) {
        output[d] = to_floats((Ints)sums[d]) * share;
    }
}
