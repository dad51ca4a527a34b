/* Attention on integers. Queries and keys are bytes; scores, weights and values have 16 bits. A
 * step takes two keys, one in each half of a row's word. */

enum { PAIRS = HEAD_WIDTH / 2, HISTORY_CHANNELS = PAIRS };

/* In the EDGE steps at each end, only some rows see the keys. */
enum { EDGE = LANES / 2, STEPS = (CONTEXT + LANES) / 2, STEPS_AT_ONCE = 4 };
_Static_assert(EDGE % STEPS_AT_ONCE == 0 && STEPS % STEPS_AT_ONCE == 0, "steps come in groups");

/* No sum overflows, since weights are below 2^13 and LAGS x 2^13 x LARGEST_VALUE < 2^31. */
enum { LARGEST_KEY = 127, LARGEST_VALUE = 2000 };

#define SCORE(value) (0x8000 + (value)*SCORE_UNIT)
#define NO_KEYS ((Vector)((Words){0} + 0x01010101U * BYTE_ZERO))

/* As pack_bytes, but signed. Both must fit. */
INLINE Shorts pack_shorts(Vector low, Vector high) {
    return (Shorts)(((Words)(low + 0x1.8p23F) & 0xffff) | (Words)(high + 0x1.8p23F) << 16);
}

INLINE bool exceed(const Vector *channels, float range) {
    Vector largest = {0};
    UNROLLED for (int d = 0; d < HEAD_WIDTH; d++) {
        largest = larger_size(largest, channels[d]);
    }
    return any(largest > range);
}

/* One range serves all the rows of a call. It starts small, and is doubled when a row needs that.
 */
APART void widen_ranges(History *history, size_t row, const Vector *keys, const Vector *values) {
    for (; exceed(keys, history->key_range); history->key_range *= 2)
        for (int quad = 0; quad < HEAD_WIDTH / 4; quad++)
            for (uint32_t *at = history->keys[quad]; at < history->keys[quad] + CONTEXT + row;
                 at += LANES)
                store(at, (Vector)mean_of_bytes(load(at), NO_KEYS));
    for (; exceed(values, history->value_range); history->value_range *= 2)
        for (int pair = 0; pair < PAIRS; pair++)
            for (uint32_t *at = history->values[pair]; at < history->values[pair] + CONTEXT + row;
                 at += LANES)
                store(at, (Vector)multiply_fractions(load(at), shorts(1 << 14)));
}

/* A step's two rows share two words: the even one has the first half of both, and the odd one the
 * second. */
INLINE void remember(History *history, size_t row, const Vector *keys, const Vector *values) {
    if (exceed(keys, history->key_range) || exceed(values, history->value_range))
        widen_ranges(history, row, keys, values);
    Vector scale = splat(LARGEST_KEY / history->key_range);
    UNROLLED for (int d = 0; d < HEAD_WIDTH; d += 4) {
        store(&history->keys[d / 4][CONTEXT + row],
              (Vector)swap_middles(pack_bytes(keys + d, scale)));
    }
    scale = splat(LARGEST_VALUE / history->value_range);
    UNROLLED for (int d = 0; d < HEAD_WIDTH; d += 2) {
        store(&history->values[d / 2][CONTEXT + row],
              (Vector)swap_middles(pack_shorts(values[d] * scale, values[d + 1] * scale)));
    }
}

/* Each member has the same in both halves of a row's word. */
typedef struct Queries {
    Shorts pairs[PAIRS];
    Shorts start;    /* takes away what the keys' BYTE_ZERO adds */
    Shorts fraction; /* from a sum of products to a score */
} Queries;

INLINE Shorts low_twice(Words words) {
    return (Shorts)((words & 0xffff) | words << 16);
}

/* A row's query is scaled so that its sizes add up to at most 254, and a pair's to 127. Rounded,
 * these are 258 and 128. Then no pair's product with unsigned keys saturates, and the whole sum
 * ends within 16 bits, however it wraps on the way. A row whose products could pass 192, nearly
 * five times SCORE_LIMIT, has them all scaled down so that they fit beside the bias. */
INLINE Queries pack_queries(const Vector *query, float key_range) {
    Vector sum = splat(1e-15F), widest = {0};
    UNROLLED for (int d = 0; d < HEAD_WIDTH; d += 2) {
        Vector pair = absolute(query[d]) + absolute(query[d + 1]);
        sum += pair;
        widest = maximum(widest, pair);
    }
    Vector unit = maximum(sum * 0.5F, widest) * (1 / 126.9F), scale = 1 / unit;
    Queries queries = {0};
    UNROLLED for (int pair = 0; pair < PAIRS; pair++) {
        Words first = (Words)(query[2 * pair] * scale + 0x1.8p23F),
              second = (Words)(query[2 * pair + 1] * scale + 0x1.8p23F);
        queries.pairs[pair] = low_twice((first & 0xff) | second << 8);
        queries.start = subtract(queries.start, byte_products(NO_KEYS, queries.pairs[pair]));
    }
    Vector fraction = minimum(unit * (key_range * (0x1p15F * SCORE_UNIT / LARGEST_KEY)),
                              splat(SCORE_UNIT * (255 - LARGEST_BIAS)));
    queries.fraction = low_twice((Words)(fraction + 0x1.8p23F));
    return queries;
}

/* All ones where the row sees the key. */
INLINE Shorts in_band(size_t step) {
    Words lag;
    UNROLLED for (int i = 0; i < LANES; i++) {
        lag[i] = (uint32_t)(CONTEXT + i - 2 * step);
    }
    return (Shorts)(((lag <= CONTEXT) & 0xffff) | ((lag - 1 <= CONTEXT) & ~0xffff));
}

INLINE Shorts score_steps(const Queries *queries, const uint32_t *keys, const uint32_t *lags,
                          size_t first, bool edge, Shorts top, Shorts *scores) {
    Shorts sums[STEPS_AT_ONCE];
    UNROLLED for (int pair = 0; pair < PAIRS; pair++) {
        UNROLLED for (size_t i = 0; i < STEPS_AT_ONCE; i++) {
            Vector both = splat_word(keys + 2 * (first + i) + pair / 2 * HISTORY_STRIDE + pair % 2);
            sums[i] =
                add(pair ? sums[i] : queries->start, byte_products(both, queries->pairs[pair]));
            IN_ORDER(sums[i]);
        }
    }
    UNROLLED for (size_t i = 0, step = first; i < STEPS_AT_ONCE; i++, step++) {
        scores[step] = add(multiply_fractions(sums[i], queries->fraction), load(lags - 2 * step));
        top = larger(top, edge ? scores[step] & in_band(step) : scores[step]);
    }
    return top;
}

INLINE Shorts clamp_scores(Shorts scores) {
    return smaller(larger(scores, shorts(SCORE(-SCORE_LIMIT))), shorts(SCORE(SCORE_LIMIT)));
}

/* Returns each row's largest. */
INLINE Shorts score_band(const History *history, const uint32_t *lags, size_t row,
                         const Vector *query, Shorts *restrict scores) {
    Queries queries = pack_queries(query, history->key_range);
    const uint32_t *keys = &history->keys[0][row];
    lags += MAX_LANES + CONTEXT;
    Shorts top = {0};
    UNROLLED for (size_t step = 0; step < EDGE; step += STEPS_AT_ONCE) {
        top = score_steps(&queries, keys, lags, step, true, top, scores);
        top = score_steps(&queries, keys, lags, STEPS - EDGE + step, true, top, scores);
    }
    ROLLED for (size_t step = EDGE; step < STEPS - EDGE; step += STEPS_AT_ONCE) top =
        score_steps(&queries, keys, lags, step, false, top, scores);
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
    Ints sums[HEAD_WIDTH] = {0}, total = {0};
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
    Vector share = history->value_range / LARGEST_VALUE / to_floats(total);
    UNROLLED for (int d = 0; d < HEAD_WIDTH; d++) {
        output[d] = to_floats(sums[d]) * share;
    }
}
