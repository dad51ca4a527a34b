/* Attention's scores, from queries and keys as bytes. A step takes two keys, and has a 16-bit score
 * for each in the halves of a row's word. */

enum { PAIRS = HEAD_WIDTH / 2, HISTORY_CHANNELS = PAIRS };

/* In the EDGE steps at each end, only some rows see the keys. */
enum { EDGE = LANES / 2, STEPS = (CONTEXT + LANES) / 2, STEPS_AT_ONCE = 4 };
_Static_assert(EDGE % STEPS_AT_ONCE == 0 && STEPS % STEPS_AT_ONCE == 0, "steps come in groups");

#define SCORE(value) (0x8000 + (value)*SCORE_UNIT)
#define NO_KEYS ((Vector)((Words){0} + 0x01010101U * BYTE_ZERO))

INLINE bool exceed(const Vector *channels, float range) {
    Vector largest = {0};
    UNROLLED for (int d = 0; d < HEAD_WIDTH; d++) {
        largest = larger_size(largest, channels[d]);
    }
    return any(largest > range);
}

/* One range serves all the rows of a call. It starts small, and is doubled when a row needs that.
 */
APART void widen_keys(History *history, size_t row, const Vector *keys) {
    while (exceed(keys, history->key_range)) {
        history->key_range *= 2;
        for (int quad = 0; quad < HEAD_WIDTH / 4; quad++)
            for (size_t t = 0; t < CONTEXT + row; t += LANES)
                store(&history->keys[quad][t],
                      (Vector)mean_of_bytes(load(&history->keys[quad][t]), NO_KEYS));
    }
}

/* A step's two rows share two words: the even one has the first half of both, and the odd one the
 * second. */
INLINE void remember_keys(History *history, size_t row, const Vector *keys) {
    if (exceed(keys, history->key_range))
        widen_keys(history, row, keys);
    Vector scale = splat(LARGEST_BYTE / history->key_range);
    UNROLLED for (int d = 0; d < HEAD_WIDTH; d += 4) {
        store(&history->keys[d / 4][CONTEXT + row],
              (Vector)swap_middles(pack_bytes(keys + d, scale)));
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
    Vector fraction = minimum(unit * (key_range * (0x1p15F * SCORE_UNIT / LARGEST_BYTE)),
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

/* For the STEPS_AT_ONCE steps from `first`, of the band of the rows from `row`. */
INLINE void score_steps(const Queries *queries, const History *history, const uint32_t *lags,
                        size_t row, size_t first, Shorts scores[STEPS_AT_ONCE]) {
    Shorts sums[STEPS_AT_ONCE];
    UNROLLED for (int pair = 0; pair < PAIRS; pair++) {
        UNROLLED for (size_t i = 0; i < STEPS_AT_ONCE; i++) {
            Vector both = splat_word(history->keys[pair / 2] + row + 2 * first + 2 * i + pair % 2);
            sums[i] =
                add(pair ? sums[i] : queries->start, byte_products(both, queries->pairs[pair]));
            IN_ORDER(sums[i]);
        }
    }
    UNROLLED for (size_t i = 0; i < STEPS_AT_ONCE; i++) {
        scores[i] = add(multiply_fractions(sums[i], queries->fraction),
                        load(lags + MAX_LANES + CONTEXT - 2 * first - 2 * i));
    }
}

INLINE Shorts clamp_scores(Shorts scores) {
    return smaller(larger(scores, shorts(SCORE(-SCORE_LIMIT))), shorts(SCORE(SCORE_LIMIT)));
}
