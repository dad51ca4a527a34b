/* The embedding and the adapter's share of it, for a chunk of rows. Branches and accesses, which
 * have a linear group each, are packed into tiles of their own. */

/* The rows of a chunk that have a linear group, and a word of input for each. */
typedef struct Sparse {
    size_t count;
    uint16_t rows[CHUNK_ROWS];
    uint32_t words[ACCESS_DISTANCES + CHUNK_ROWS]; /* from [ACCESS_DISTANCES]; before it, history */
} Sparse;

typedef struct Embedder {
    Sparse branches, accesses;
} Embedder;

static void embedder_start(Embedder *embedder, const Features *features, size_t first) {
    memset(embedder, 0, sizeof *embedder);
    access_list(features, first, first, embedder->accesses.words);
}

/* Every row is written to both lists and counted only where it belongs, which needs no branch. */
static void list_sparse(Embedder *restrict embedder, const Features *rows, size_t count) {
    size_t branches = 0, accesses = 0;
    for (size_t i = 0; i < count; i++) {
        const Features *row = &rows[i];
        embedder->branches.rows[branches] = embedder->accesses.rows[accesses] = (uint16_t)i;
        embedder->accesses.words[ACCESS_DISTANCES + accesses] = row->address;
        branches += row->insn_class == CLASS_BRANCH_CONDITIONAL;
        accesses += (row->flags & ROW_ACCESSES) != 0;
    }
    for (size_t i = 0; i < branches; i++) {
        const Features *row = &rows[embedder->branches.rows[i]];
        embedder->branches.words[ACCESS_DISTANCES + i] =
            row->branch_history ^ ((uint32_t)(row->flags & ROW_TAKEN) - 1);
    }
    embedder->branches.count = branches;
    embedder->accesses.count = accesses;
}

/* branch_history_unfold, from words whose bits are set where the outcomes agree. */
INLINE void unfold_branches(const uint32_t *words, Vector *agreement) {
    Words disagrees = ~(Words)load(words + ACCESS_DISTANCES);
    UNROLLED for (int i = 0; i < BRANCH_OUTCOMES; i++) {
        agreement[i] = (Vector)((Words)splat(1) | (disagrees << (31 - i) & 1U << 31));
    }
}

/* access_nearness. */
INLINE void unfold_accesses(const uint32_t *addresses, Vector *nearness) {
    Words address = (Words)load(addresses + ACCESS_DISTANCES);
    _Pragma("GCC unroll 4") for (int i = 0; i < ACCESS_DISTANCES; i++) {
        Ints apart = (Ints)(address - (Words)load(addresses + i));
        nearness[i] = inverse_root(1 + absolute(to_floats(apart)) / 8);
    }
}

/* Adds a group's share to the listed rows, of which a tile's worth at most are taken. */
APART void add_group(const FoldedGroup *layers, const Tile *inputs, const uint16_t *rows,
                     size_t count, Workspace *workspace) {
    Operands operands, group;
    Tile spread;
    Turned turned;
    operands.rounding = group.rounding = workspace->rounding;
    pack_tile(inputs, layers->group.inputs, &operands);
    dense_relu(&layers->group, &operands, &group);
    dense_store(&layers->spread, &group, MODEL_WIDTH, &spread);
    turn_to_rows(&spread, turned);
    count = MIN(count, TILE_ROWS);
    float(*sums)[MODEL_WIDTH] = workspace->sums + workspace->sum_count;
    workspace->sum_count += count;
    for (size_t i = 0; i < count; i++) {
        const float *before = workspace->embedded[rows[i]];
        workspace->embedded[rows[i]] = sums[i];
        UNROLLED for (int v = 0; v < ROW_VECTORS; v++) {
            store(sums[i] + v * LANES, load(before + v * LANES) + turned[v][i]);
        }
    }
}

/* Fills workspace->embedded and kinds. Chunks must come in order. */
APART void embed(const Folded *folded, Workspace *workspace, Embedder *embedder,
                 const Features *rows, size_t count) {
    Sparse *branches = &embedder->branches, *accesses = &embedder->accesses;
    Tile inputs;
    embed_looked_up(folded, workspace, rows, count);
    /* Rows that fill up the last tile have a say in the keys' range, so they cannot be stale. */
    for (size_t i = count; i % TILE_ROWS; i++)
        workspace->embedded[i] = workspace->embedded[0];
    workspace->sum_count = 0;
    list_sparse(embedder, rows, count);
    if (folded->features & FEATURE_BRANCH_HISTORY)
        for (size_t at = 0; at < branches->count; at += TILE_ROWS) {
            EACH_HALF unfold_branches(branches->words + at + half * LANES, inputs.half[half]);
            add_group(&folded->branch, &inputs, branches->rows + at, branches->count - at,
                      workspace);
        }
    if (folded->features & FEATURE_ACCESS_DISTANCE)
        for (size_t at = 0; at < accesses->count; at += TILE_ROWS) {
            EACH_HALF unfold_accesses(accesses->words + at + half * LANES, inputs.half[half]);
            add_group(&folded->access, &inputs, accesses->rows + at, accesses->count - at,
                      workspace);
        }
    memmove(accesses->words, accesses->words + accesses->count,
            ACCESS_DISTANCES * sizeof *accesses->words);
}
