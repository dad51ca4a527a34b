/* A tile of rows, one to a lane, and the turns between that and one row after another. */

enum { HALVES = 2, TILE_ROWS = HALVES * LANES };
_Static_assert(CONTEXT % TILE_ROWS == 0 && CHUNK_ROWS % TILE_ROWS == 0, "tiles fit exactly");

/* A vector for each channel. */
typedef struct Tile {
    Vector half[HALVES][MAX_HIDDEN + 1]; /* the odd size keeps the halves in different sets */
} Tile;

/* Channels as a product takes them, PACK to a word. */
typedef struct Operands {
    Tile words;
    /* Only bytes need these. */
    Vector unit[HALVES]; /* what each row's 1 stands for */
    size_t rounding;     /* of the weights that they are to meet */
} Operands;

/* A weight is broadcast once for both halves, and OUTPUTS_AT_ONCE sums for each stay in registers.
 */
typedef Vector Sums[HALVES][OUTPUTS_AT_ONCE];

#define EACH_HALF UNROLLED for (int half = 0; half < HALVES; half++)
#define EACH_SUM EACH_HALF UNROLLED for (int i = 0; i < OUTPUTS_AT_ONCE; i++)

/* The outputs from `first` of a layer of floats, over `words` vectors of `in`. */
INLINE void sum_floats(const Dense *dense, size_t first, const Tile *in, size_t words,
                       Vector (*multiply_add)(Vector, Vector, Vector), Sums sums) {
    const uint32_t *weights =
        dense->weights + (first - first % OUTPUT_BLOCK) * words + first % OUTPUT_BLOCK;
    EACH_SUM sums[half][i] = splat_word(dense->bias + first + i);
    size_t word = 0;
    do {
        EACH_SUM sums[half][i] =
            multiply_add(sums[half][i], in->half[half][word], splat_word(weights + i));
        weights += OUTPUT_BLOCK;
    } while (++word < words);
}

INLINE Vector multiply_add_fp32(Vector sum, Vector a, Vector b) {
    return sum + a * b;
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

/* Turns each 4 x 4 square of four vectors. */
INLINE void turn_quads(Vector a, Vector b, Vector c, Vector d, Vector to[4]) {
    Vector even_ab = evens(a, b), odd_ab = odds(a, b), even_cd = evens(c, d), odd_cd = odds(c, d);
    to[0] = evens(even_ab, even_cd);
    to[1] = evens(odd_ab, odd_cd);
    to[2] = odds(even_ab, even_cd);
    to[3] = odds(odd_ab, odd_cd);
}

/* Turns the square of LANES rows and LANES columns from `first`. */
INLINE void transpose_rows(const float *const *rows, int first, Vector *to) {
    enum { QUADS = LANES / 4 };
    Vector turned[QUADS][4];
    UNROLLED for (int quad = 0; quad < QUADS; quad++, rows += 4) {
        turn_quads(load(rows[0] + first), load(rows[1] + first), load(rows[2] + first),
                   load(rows[3] + first), turned[quad]);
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

/* The same for rows that lie `stride` floats apart. */
INLINE void transpose(const float *from, int stride, Vector *to) {
    const float *rows[LANES];
    UNROLLED for (int i = 0; i < LANES; i++) {
        rows[i] = from + i * stride;
    }
    transpose_rows(rows, 0, to);
}
