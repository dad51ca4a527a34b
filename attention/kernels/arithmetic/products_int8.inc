/* Products of bytes, for network/dense.inc. Each row has a scale of its own, found as it runs, so
 * no input can be out of range. */

#ifndef VNNI
/* Channels 4n and 4n + 1 of a block go to one 16-bit sum, and the rest to the other. Each such set
 * is scaled to a length of at most LARGEST_BYTE. Then no channel can be larger, and by
 * Cauchy-Schwarz no sum can overflow: see byte_weights.c. */
INLINE Vector byte_scale(const Vector *channels, size_t count) {
    Vector longest = splat(1e-30F);
    for (size_t block = 0; block < count; block += BYTE_BLOCK) {
        Vector squares[4] = {0};
        UNROLLED for (size_t at = block; at < block + BYTE_BLOCK; at += 4) {
            if (at < count)
                UNROLLED for (int i = 0; i < 4; i++) {
                    squares[i] += channels[at + i] * channels[at + i];
                }
        }
        longest = maximum(longest, maximum(squares[0] + squares[1], squares[2] + squares[3]));
    }
    return inverse_root(longest);
}
#else
/* 32-bit sums cannot overflow, so the largest channel may fill the byte. */
INLINE Vector byte_scale(const Vector *channels, size_t count) {
    Vector largest[4] = {splat(1e-15F)};
    _Pragma("GCC unroll 8") for (size_t at = 0; at < count; at += 4) {
        UNROLLED for (int i = 0; i < 4; i++) {
            largest[i] = larger_size(largest[i], channels[at + i]);
        }
    }
    return rough_inverse(maximum(maximum(largest[0], largest[1]), maximum(largest[2], largest[3])));
}
#endif

/* Adding 2^23 rounds to a whole number, and leaves it in the low byte under a top byte of 0x4b. The
 * shifts drop that from three of the four, and the last channel takes the first one's away. */
INLINE Vector pack_bytes(const Vector *channels, Vector scale) {
    Words word = {0};
    UNROLLED for (int i = 0; i < 4; i++) {
        float shifter = 0x1p23F + BYTE_ZERO + (i == 3 ? 0x100 - 0x4b : 0);
        word += (Words)(channels[i] * scale + shifter) << 8 * i;
    }
    return (Vector)word;
}

INLINE void pack_channels(const Tile *channels, size_t count, Operands *restrict operands) {
    Vector scale[HALVES];
    EACH_HALF {
        scale[half] = (float)LARGEST_BYTE * byte_scale(channels->half[half], count);
        operands->unit[half] = 1 / scale[half];
    }
    _Pragma("GCC unroll 8") for (size_t word = 0; word < count / 4; word++) {
        EACH_HALF operands->words.half[half][word] =
            pack_bytes(&channels->half[half][4 * word], scale[half]);
    }
}

/* One block of inputs, of `words` words. */
INLINE void add_block(const uint32_t *weights, const Tile *in, size_t first, size_t words,
                      Ints totals[HALVES][OUTPUTS_AT_ONCE]) {
    ByteSums sums[HALVES][OUTPUTS_AT_ONCE];
    EACH_SUM sums[half][i] = (ByteSums)splat_word(weights + i);
    /* Hidden from the compiler, which would copy the inputs to the stack to keep them between
     * calls. */
    __asm__ volatile("" : "+r"(in));
    _Pragma("GCC unroll 8") for (size_t word = 0; word < words; word++) {
        UNROLLED for (int i = 0; i < OUTPUTS_AT_ONCE; i++) {
            Vector weight = splat_word(weights + (1 + word) * OUTPUT_BLOCK + i);
            EACH_HALF {
                sums[half][i] =
                    add_byte_products(sums[half][i], in->half[half][first + word], weight);
                IN_ORDER(sums[half][i]);
            }
        }
    }
    EACH_SUM totals[half][i] += widen(sums[half][i]);
}

INLINE void dense_sums(const Dense *dense, size_t first, const Operands *operands, size_t inputs,
                       Sums sums) {
    const uint32_t *weights = dense->weights + first % OUTPUT_BLOCK +
                              (operands->rounding * dense->outputs + first - first % OUTPUT_BLOCK) *
                                  byte_weights_words(inputs);
    Ints totals[HALVES][OUTPUTS_AT_ONCE] = {0};
    for (size_t block = 0; block < inputs; block += BYTE_BLOCK) {
        add_block(weights, &operands->words, block / 4, MIN(inputs - block, BYTE_BLOCK) / 4,
                  totals);
        weights += byte_weights_words(BYTE_BLOCK) * OUTPUT_BLOCK;
    }
    EACH_SUM sums[half][i] =
        to_floats(totals[half][i]) * (operands->unit[half] * dense->units[first / OUTPUT_BLOCK]) +
        splat_word(dense->bias + first + i);
}
