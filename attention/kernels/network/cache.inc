/* The groups that are looked up: opcode, registers and dependences. Their share of the residual
 * stream is worked out once for each distinct key, a tile of new keys at a time. */
#include "features/dependences.h"

enum { ROW_VECTORS = MODEL_WIDTH / LANES, CLASS_SHIFT = 16, FLAGS_SHIFT = 24 };

/* A tile's channels, turned back into rows. */
typedef Vector Turned[ROW_VECTORS][TILE_ROWS];

TARGET static void turn_to_rows(const Tile *channels, Turned turned) {
    for (int half = 0; half < HALVES; half++)
        for (int v = 0; v < ROW_VECTORS; v++)
            transpose((const float *)&channels->half[half][v * LANES], LANES,
                      &turned[v][half * LANES]);
}

INLINE CacheKey key_of(const Folded *folded, const Features *row) {
    CacheKey key = {row->registers, row->opcode | (uint32_t)row->insn_class << CLASS_SHIFT |
                                        (uint32_t)row->flags << FLAGS_SHIFT};
    UNROLLED for (int p = 0; p < PRODUCERS; p++) {
        key.rest |= folded->buckets[p][row->producers[p]];
    }
    return key;
}

INLINE bool cache_holds(const RowCache *cache, size_t entry, CacheKey key) {
    const CacheKey *held = &cache->keys[entry];
    return !((held->registers ^ key.registers) | (held->rest ^ key.rest));
}

INLINE uint16_t set_of(CacheKey key) {
    uint64_t mixed = key.registers * 0x9e3779b97f4a7c15U;
    return ((mixed ^ mixed >> 32 ^ key.rest) * 0xbf58476d1ce4e5b9U) >> (64 - SET_BITS);
}

/* The key's entry. A new one follows `last`, and has no value yet. */
INLINE uint16_t cache_find(RowCache *cache, uint16_t set[2], CacheKey key, size_t *last) {
    if (__builtin_expect(cache_holds(cache, set[0], key), 1))
        return set[0];
    if (cache_holds(cache, set[1], key))
        return set[1];
    cache->keys[++*last] = key;
    set[1] = set[0];
    return set[0] = (uint16_t)*last;
}

INLINE Vector table_row(const Folded *folded, size_t table, size_t row, int column) {
    return load(folded->parameters + table + row * GROUP_WIDTH + column);
}

/* embedding_look_up and the ReLU, for the LANES columns from `column`. */
INLINE void look_up(const Folded *folded, CacheKey key, int column, float *groups) {
    const Embedding *tables = &folded->backbone->embedding;
    size_t opcode = (uint16_t)key.rest, flags = (uint8_t)(key.rest >> FLAGS_SHIFT);
    Vector sums[LOOKED_UP] = {[2] = table_row(folded, tables->flags, flags % 16, column)};
    if (folded->features & FEATURE_OPCODE) {
        sums[0] = table_row(folded, tables->classes, (uint8_t)(key.rest >> CLASS_SHIFT), column);
        if (opcode != OPCODE_UNKNOWN)
            sums[0] += table_row(folded, tables->opcodes, opcode, column);
    }
    if (folded->features & FEATURE_REGISTERS) {
        sums[1] = table_row(folded, tables->registers, REG_COUNT, column) +
                  table_row(folded, tables->registers, REG_FLAGS, column) *
                      (float)((flags & ROW_USES_FLAGS) != 0);
        for (uint64_t bits = key.registers; bits; bits &= bits - 1)
            sums[1] += table_row(folded, tables->registers, (size_t)__builtin_ctzll(bits), column);
    }
    if (folded->features & FEATURE_DEPENDENCES)
        UNROLLED for (int p = 0; p < PRODUCERS; p++) {
            size_t row = (uint8_t)(key.rest >> (BUCKET_SHIFT + 8 * p)) - 1;
            sums[2] += table_row(folded, tables->producers, p * DISTANCE_BUCKETS + row, column);
        }
    UNROLLED for (int g = 0; g < LOOKED_UP; g++) {
        store(groups + g * GROUP_WIDTH + column, maximum(sums[g], splat(0)));
    }
}

/* Gives values to `count` entries from `first`, at most a tile's worth. */
TARGET static void cache_fill(const Folded *folded, RowCache *cache, size_t first, size_t count) {
    enum { WIDTH = LOOKED_UP * GROUP_WIDTH };
    _Alignas(64) float groups[TILE_ROWS][WIDTH];
    Tile inputs, channels;
    Turned turned;
    for (size_t i = 0; i < TILE_ROWS; i++)
        for (int column = 0; column < GROUP_WIDTH; column += LANES)
            look_up(folded, cache->keys[first + MIN(i, count - 1)], column, groups[i]);
    for (int half = 0; half < HALVES; half++)
        for (int column = 0; column < WIDTH; column += LANES)
            transpose(&groups[half * LANES][column], WIDTH, &inputs.half[half][column]);
    for (size_t output = 0; output < MODEL_WIDTH; output += OUTPUTS_AT_ONCE) {
        Sums sums;
        sum_floats(&folded->looked_up, output, &inputs, WIDTH, multiply_add_fp32, sums);
        EACH_SUM channels.half[half][output + i] = sums[half][i];
    }
    turn_to_rows(&channels, turned);
    for (size_t i = 0; i < count; i++)
        UNROLLED for (int v = 0; v < ROW_VECTORS; v++) {
            store(&cache->values[first + i][v * LANES], turned[v][i]);
        }
}

/* Starts workspace->embedded and fills kinds. A cache that might overflow is emptied first, so no
 * entry goes while a row of the chunk needs it. */
TARGET static void embed_looked_up(const Folded *folded, Workspace *workspace, const Features *rows,
                                   size_t count) {
    RowCache *cache = &workspace->cache;
    if (cache->count + count >= CACHE_ENTRIES) {
        memset(cache->sets, 0, sizeof cache->sets);
        cache->count = 0;
    }
    /* The core has run since the last call, so each step's loads are asked for a pass ahead. */
    CacheKey keys[CHUNK_ROWS];
    uint16_t sets[CHUNK_ROWS];
    for (size_t i = 0; i < count; i++) {
        keys[i] = key_of(folded, &rows[i]);
        sets[i] = set_of(keys[i]);
        workspace->kinds[i] = (uint32_t)keys[i].rest;
        __builtin_prefetch(cache->sets[sets[i]]);
    }
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(&cache->keys[cache->sets[sets[i]][0]]);
    size_t last = cache->count;
    for (size_t i = 0; i < count; i++) {
        const float *values =
            cache->values[cache_find(cache, cache->sets[sets[i]], keys[i], &last)];
        workspace->embedded[i] = values;
        prefetch(values, sizeof *cache->values);
    }
    for (size_t first = cache->count + 1; first <= last; first += TILE_ROWS)
        cache_fill(folded, cache, first, MIN(last + 1 - first, TILE_ROWS));
    cache->count = last;
}
