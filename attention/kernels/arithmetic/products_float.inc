/* Products of floats, for network/dense.inc. The including file supplies PACK, the channels to a
 * word, and pack and multiply_add for such words. */

#define NO_KEYS splat(0)

INLINE void pack_channels(const Tile *channels, size_t count, Operands *restrict operands) {
    for (size_t word = 0; word < count / PACK; word++)
        EACH_HALF operands->words.half[half][word] = pack(&channels->half[half][PACK * word]);
}

INLINE void dense_sums(const Dense *dense, size_t first, const Operands *operands, size_t inputs,
                       Sums sums) {
    sum_floats(dense, first, &operands->words, inputs / PACK, multiply_add, sums);
}
