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

/* Deals the quads of `count` vectors, a power of two, out to them in turn. */
INLINE void deal_quads(Vector *vectors, int count) {
    UNROLLED for (int stage = 0; stage < __builtin_ctz(count); stage++) {
        Vector next[MAX_LANES];
        UNROLLED for (int i = 0; i < count / 2; i++) {
            next[i] = even_quads(vectors[2 * i], vectors[2 * i + 1]);
            next[count / 2 + i] = odd_quads(vectors[2 * i], vectors[2 * i + 1]);
        }
        UNROLLED for (int i = 0; i < count; i++) {
            vectors[i] = next[i];
        }
    }
}

/* Turns each 4 x 4 square of four vectors, which lie `stride` vectors apart. */
INLINE void turn_quads(const Vector *from, int stride, Vector to[4]) {
    Vector a = from[0], b = from[stride], c = from[2 * stride], d = from[3 * stride];
    Vector even_ab = evens(a, b), odd_ab = odds(a, b), even_cd = evens(c, d), odd_cd = odds(c, d);
    to[0] = evens(even_ab, even_cd);
    to[1] = evens(odd_ab, odd_cd);
    to[2] = odds(even_ab, even_cd);
    to[3] = odds(odd_ab, odd_cd);
}

/* Turns a square of LANES aligned vectors, which lie `stride` floats apart. */
INLINE void transpose(const float *from, int stride, Vector *to) {
    enum { QUADS = LANES / 4 };
    Vector turned[QUADS][4];
    UNROLLED for (int quad = 0; quad < QUADS; quad++) {
        turn_quads((const Vector *)(from + 4 * quad * stride), stride / LANES, turned[quad]);
    }
    UNROLLED for (int i = 0; i < 4; i++) {
        Vector column[QUADS];
        UNROLLED for (int quad = 0; quad < QUADS; quad++) {
            column[quad] = turned[quad][i];
        }
        deal_quads(column, QUADS);
        UNROLLED for (int quad = 0; quad < QUADS; quad++) {
            to[4 * quad + i] = column[quad];
        }
    }
}
