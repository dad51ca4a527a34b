/* Linear layers over a tile of rows. A weight is broadcast once for both halves of the tile, and
 * OUTPUTS_AT_ONCE sums for each stay in registers. */

enum { HALVES = 2, TILE_ROWS = HALVES * LANES };
_Static_assert(CONTEXT % TILE_ROWS == 0 && CHUNK_ROWS % TILE_ROWS == 0, "tiles fit exactly");

/* A vector for each channel, or for each PACK channels once they are packed into operands. */
typedef struct Tile {
    Vector half[HALVES][MAX_HIDDEN + 1]; /* the odd size keeps the halves in different sets */
} Tile;

typedef Vector Sums[HALVES][OUTPUTS_AT_ONCE];

#define EACH_HALF UNROLLED for (int half = 0; half < HALVES; half++)
#define EACH_SUM EACH_HALF UNROLLED for (int i = 0; i < OUTPUTS_AT_ONCE; i++)
#define EACH_OPERAND EACH_HALF UNROLLED for (int i = 0; i < OUTPUTS_AT_ONCE; i += PACK)

/* Adds the products for the outputs from `first`, over `words` vectors of `in`. */
INLINE void add_products(const Dense *dense, size_t first, const Tile *in, size_t words,
                         bool packed, Sums sums) {
    const uint32_t *weights =
        dense->weights + (first - first % OUTPUT_BLOCK) * words + first % OUTPUT_BLOCK;
    size_t word = 0;
    do {
        EACH_SUM {
            Vector input = in->half[half][word], weight = splat_word(weights + i);
            sums[half][i] = packed ? multiply_add(sums[half][i], input, weight)
                                   : sums[half][i] + input * weight;
        }
        weights += OUTPUT_BLOCK;
    } while (++word < words);
}

INLINE void dense_sums(const Dense *dense, size_t first, const Tile *operands, size_t inputs,
                       Sums sums) {
    EACH_SUM sums[half][i] = splat_word(dense->bias + first + i);
    add_products(dense, first, operands, inputs / PACK, true, sums);
}

TARGET static void dense_plain(const Dense *dense, const Tile *operands, size_t inputs,
                               Tile *restrict channels) {
    for (size_t first = 0; first < dense->outputs; first += OUTPUTS_AT_ONCE) {
        Sums sums;
        dense_sums(dense, first, operands, inputs, sums);
        EACH_SUM channels->half[half][first + i] = sums[half][i];
    }
}

TARGET static void dense_relu(const Dense *dense, const Tile *operands, size_t inputs,
                              Tile *restrict packed) {
    for (size_t first = 0; first < dense->outputs; first += OUTPUTS_AT_ONCE) {
        Sums sums;
        dense_sums(dense, first, operands, inputs, sums);
        EACH_OPERAND packed->half[half][first / PACK + i / PACK] = pack_relu(&sums[half][i]);
    }
}

/* The residual stream, in full precision and as the next layer's operands. */
typedef struct Stream {
    Tile channels, operands;
} Stream;

TARGET static void dense_residual(const Dense *dense, const Tile *operands, size_t inputs,
                                  Stream *restrict stream) {
    for (size_t first = 0; first < MODEL_WIDTH; first += OUTPUTS_AT_ONCE) {
        Sums sums;
        dense_sums(dense, first, operands, inputs, sums);
        EACH_SUM sums[half][i] = stream->channels.half[half][first + i] += sums[half][i];
        EACH_OPERAND stream->operands.half[half][first / PACK + i / PACK] = pack(&sums[half][i]);
    }
}

INLINE void pack_all(const Vector *channels, int count, Vector *operands) {
    UNROLLED for (int i = 0; i < count / PACK; i++) {
        operands[i] = pack(channels + i * PACK);
    }
}

/* From LANES records of `count` words to a vector for each word. `count` is a power of two. */
INLINE void unzip(Vector *vectors, int count) {
    UNROLLED for (int stage = 0; stage < __builtin_ctz(count); stage++) {
        Vector next[MAX_LANES];
        UNROLLED for (int i = 0; i < count / 2; i++) {
            next[i] = evens(vectors[2 * i], vectors[2 * i + 1]);
            next[count / 2 + i] = odds(vectors[2 * i], vectors[2 * i + 1]);
        }
        UNROLLED for (int i = 0; i < count; i++) {
            vectors[i] = next[i];
        }
    }
}

/* Turns a square of LANES vectors, which lie `stride` floats apart. */
INLINE void transpose(const float *from, size_t stride, Vector *to) {
    Vector square[LANES];
    UNROLLED for (int i = 0; i < LANES; i++) {
        square[i] = load(from + i * stride);
    }
    unzip(square, LANES);
    UNROLLED for (int i = 0; i < LANES; i++) {
        to[i] = square[i];
    }
}
