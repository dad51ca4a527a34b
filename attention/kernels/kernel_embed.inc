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
    Turned turned;
    dense_relu(&layers->group, operands, inputs, &group);
    dense_plain(&layers->spread, &group, GROUP_WIDTH, &spread);
    turn_to_rows(&spread, turned);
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
    embed_looked_up(folded, workspace, rows, count);
    list_sparse(embedder, rows, count);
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
