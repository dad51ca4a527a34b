/* The embedding and the adapter's share of it, for a chunk of rows. The looked-up groups come from
 * a cache. Branches and accesses are each packed into tiles of their own. */
#include "features/dependences.h"

enum { ROW_VECTORS = MODEL_WIDTH / LANES, CLASS_SHIFT = 16, FLAGS_SHIFT = 24 };

/* The rows of a chunk that have a linear group, and a word of input for each. */
typedef struct Sparse {
    size_t count;
    uint16_t rows[CHUNK_ROWS];
    uint32_t words[ACCESS_DISTANCES + CHUNK_ROWS]; /* from [ACCESS_DISTANCES]; before it, history */
} Sparse;

typedef struct Embedder {
    Sparse branches, accesses;
    uint8_t buckets[NO_PRODUCER + 1];
} Embedder;

static void embedder_start(Embedder *embedder, const Features *features, size_t first) {
    memset(embedder, 0, sizeof *embedder);
    access_list(features, first, first, embedder->accesses.words);
    for (unsigned distance = 0; distance <= NO_PRODUCER; distance++)
        embedder->buckets[distance] = (uint8_t)(1 + distance_bucket(distance));
}

TARGET __attribute__((noinline)) static void look_up(const Folded *folded, const Features *row,
                                                     float *embedded) {
    static const Group looked_up[] = {GROUP_OPCODE, GROUP_REGISTERS, GROUP_DEPENDENCES};
    float groups[GROUP_COUNT][GROUP_WIDTH] = {0};
    embedding_look_up(&folded->backbone->embedding, folded->parameters, folded->features, row,
                      groups);
    for (size_t g = 0; g < COUNT_OF(looked_up); g++)
        for (int i = 0; i < GROUP_WIDTH; i += LANES)
            store(&groups[looked_up[g]][i], maximum(load(&groups[looked_up[g]][i]), splat(0)));
    for (int column = 0; column < MODEL_WIDTH; column += LANES) {
        Vector sums[COUNT_OF(looked_up)] = {load(folded->start + column)};
        for (int i = 0; i < GROUP_WIDTH; i++)
            UNROLLED for (size_t g = 0; g < COUNT_OF(looked_up); g++) {
                sums[g] += groups[looked_up[g]][i] * load(&folded->spread[looked_up[g]][i][column]);
            }
        store(embedded + column, sums[0] + sums[1] + sums[2]);
    }
}

INLINE const float *cached(const Folded *folded, Workspace *workspace, const Features *row,
                           CacheKey key) {
    uint64_t mixed = key.registers * 0x9e3779b97f4a7c15U;
    size_t slot = ((mixed ^ mixed >> 32 ^ key.rest) * 0xbf58476d1ce4e5b9U) >> (64 - CACHE_BITS);
    CacheKey *held = &workspace->cache_keys[slot];
    if (__builtin_expect(((held->registers ^ key.registers) | (held->rest ^ key.rest)) != 0, 0)) {
        *held = key;
        look_up(folded, row, workspace->cached[slot]);
    }
    return workspace->cached[slot];
}

/* Every row is written to both lists and counted only where it belongs, which needs no branch. */
TARGET static void embed_looked_up(const Folded *folded, Workspace *workspace, Embedder *embedder,
                                   const Features *rows, size_t count) {
    size_t branches = 0, accesses = 0;
    for (size_t i = 0; i < count; i++) {
        const Features *row = &rows[i];
        uint32_t kind = row->opcode | (uint32_t)row->insn_class << CLASS_SHIFT |
                        (uint32_t)row->flags << FLAGS_SHIFT;
        CacheKey key = {row->registers, kind};
        UNROLLED for (int p = 0; p < PRODUCERS; p++) {
            key.rest |= (uint64_t)embedder->buckets[row->producers[p]] << (32 + 8 * p);
        }
        const float *embedded = cached(folded, workspace, row, key);
        UNROLLED for (int column = 0; column < MODEL_WIDTH; column += LANES) {
            store(&workspace->embedded[i][column], load(embedded + column));
        }
        workspace->kinds[i] = kind;
        embedder->branches.rows[branches] = embedder->accesses.rows[accesses] = (uint16_t)i;
        embedder->branches.words[ACCESS_DISTANCES + branches] =
            row->branch_history ^ ((kind >> FLAGS_SHIFT & ROW_TAKEN) - 1);
        embedder->accesses.words[ACCESS_DISTANCES + accesses] = row->address;
        branches += (uint8_t)(kind >> CLASS_SHIFT) == CLASS_BRANCH_CONDITIONAL;
        accesses += (kind >> FLAGS_SHIFT & ROW_ACCESSES) != 0;
    }
    embedder->branches.count = branches;
    embedder->accesses.count = accesses;
}

/* branch_history_unfold, from words whose bits are set where the outcomes agree. */
INLINE void unfold_branches(const uint32_t *words, Vector *operands) {
    Words disagrees = ~(Words)load(words + ACCESS_DISTANCES);
    for (int word = 0; word < BRANCH_OUTCOMES / PACK; word++) {
        Vector agreement[PACK];
        UNROLLED for (int i = 0; i < PACK; i++, disagrees >>= 1) {
            agreement[i] = (Vector)((Words)splat(1) | disagrees << 31);
        }
        operands[word] = pack(agreement);
    }
}

/* access_nearness. */
INLINE void unfold_accesses(const uint32_t *addresses, Vector *operands) {
    Words address = (Words)load(addresses + ACCESS_DISTANCES);
    for (int word = 0; word < ACCESS_DISTANCES / PACK; word++) {
        Vector nearness[PACK];
        UNROLLED for (int i = 0; i < PACK; i++) {
            Ints apart = (Ints)(address - (Words)load(addresses++));
            nearness[i] = inverse_root(1 + absolute(to_floats(apart)) / 8);
        }
        operands[word] = pack(nearness);
    }
}

/* Adds a group's share to the listed rows, of which a tile's worth at most are taken. */
TARGET static void add_group(const FoldedGroup *layers, const Tile *operands, size_t inputs,
                             const uint16_t *rows, size_t count, Workspace *workspace) {
    Tile group, spread;
    Vector turned[ROW_VECTORS][TILE_ROWS];
    dense_relu(&layers->group, operands, inputs, &group);
    dense_plain(&layers->spread, &group, GROUP_WIDTH, &spread);
    for (int half = 0; half < HALVES; half++)
        for (int v = 0; v < ROW_VECTORS; v++)
            transpose((float *)&spread.half[half][v * LANES], LANES, &turned[v][half * LANES]);
    for (size_t i = 0; i < MIN(count, TILE_ROWS); i++) {
        float *embedded = workspace->embedded[rows[i]];
        UNROLLED for (int v = 0; v < ROW_VECTORS; v++) {
            store(embedded + v * LANES, load(embedded + v * LANES) + turned[v][i]);
        }
    }
}

/* Fills workspace->embedded and kinds. Chunks must come in order. */
TARGET static void embed(const Folded *folded, Workspace *workspace, Embedder *embedder,
                         const Features *rows, size_t count) {
    Sparse *branches = &embedder->branches, *accesses = &embedder->accesses;
    Tile operands;
    embed_looked_up(folded, workspace, embedder, rows, count);
    if (folded->features & FEATURE_BRANCH_HISTORY)
        for (size_t at = 0; at < branches->count; at += TILE_ROWS) {
            EACH_HALF unfold_branches(branches->words + at + half * LANES, operands.half[half]);
            add_group(&folded->branch, &operands, BRANCH_OUTCOMES, branches->rows + at,
                      branches->count - at, workspace);
        }
    if (folded->features & FEATURE_ACCESS_DISTANCE)
        for (size_t at = 0; at < accesses->count; at += TILE_ROWS) {
            EACH_HALF unfold_accesses(accesses->words + at + half * LANES, operands.half[half]);
            add_group(&folded->access, &operands, ACCESS_DISTANCES, accesses->rows + at,
                      accesses->count - at, workspace);
        }
    memmove(accesses->words, accesses->words + accesses->count,
            ACCESS_DISTANCES * sizeof *accesses->words);
}
