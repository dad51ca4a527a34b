/* A linear layer's weights as bytes, for kernels/arithmetic/products_int8.inc. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { OUTPUT_BLOCK = 8 };

/* Inputs are summed BYTE_BLOCK at a time. Each is at most LARGEST_BYTE in size, and is stored plus
 * BYTE_ZERO, since x86 multiplies unsigned bytes by signed ones. */
enum { BYTE_BLOCK = 32, LARGEST_BYTE = 127, BYTE_ZERO = 128 };

/* A rounded weight is wrong the same way for every row, so its error would not average out. Each
 * layer is therefore rounded in several ways, which take turns. Their mean is that much finer. */
enum { ROUNDINGS = 8 };

/* Of one output in one rounding: four inputs to a word, and before each block a word that its sum
 * starts from. */
static inline size_t byte_weights_words(size_t inputs) {
    return inputs / 4 + (inputs + BYTE_BLOCK - 1) / BYTE_BLOCK;
}

/* `weights` is [inputs x outputs], both multiples of 8. `words` becomes
 * [ROUNDINGS][outputs / OUTPUT_BLOCK][byte_weights_words][OUTPUT_BLOCK], and `units` what 1 stands
 * for in each block of outputs. `narrow` is for sums that are kept as two halves of 16 bits.
 * Returns the end of the words. */
uint32_t *byte_weights_pack(const float *weights, size_t inputs, size_t outputs, bool narrow,
                            uint32_t *words, float *units);
