#include "attention/byte_weights.h"

#include "base/util.h"

#include <math.h>
#include <string.h>

/* Rounding moves a weight by less than 1, a pair by less than 2 and the length of 16 by less
 * than 4.
 *
 * In narrow sums, a pair's product saturates unless 255 |a + b| < 2^15. A half may wrap as it
 * grows, but must end within 16 bits. Its inputs have a length of at most 129, so by Cauchy-Schwarz
 * it does if its weights have one of at most 253. */
enum { LARGEST_WEIGHT = 126, LONGEST_HALF = 249 };

static float unit_of(const float *weights, size_t inputs, size_t outputs, bool narrow) {
    float largest = 1e-15F, longest = 0;
    for (size_t output = 0; output < OUTPUT_BLOCK; output++)
        for (size_t block = 0; block < inputs; block += BYTE_BLOCK) {
            float squares[2] = {0};
            for (size_t i = block; i < MIN(inputs, block + BYTE_BLOCK); i += 2) {
                float a = weights[i * outputs + output], b = weights[(i + 1) * outputs + output];
                largest = MAX(largest, MAX(fabsf(a), fabsf(b)));
                largest = narrow ? MAX(largest, fabsf(a + b)) : largest;
                squares[i / 2 % 2] += a * a + b * b;
            }
            longest = MAX(longest, MAX(squares[0], squares[1]));
        }
    return MAX(largest / LARGEST_WEIGHT, narrow ? sqrtf(longest) / LONGEST_HALF : 0);
}

/* Four inputs of a block of outputs. Over the roundings, each weight is rounded down after each of
 * evenly spaced offsets, and neighbours meet them in a different order. */
static void pack_words(const float *weights, size_t outputs, float scale, size_t turn,
                       uint32_t *restrict words, uint32_t sums[2][OUTPUT_BLOCK]) {
    memset(words, 0, OUTPUT_BLOCK * sizeof *words);
    for (size_t i = 0; i < 4; i++) {
        float offset = BYTE_ZERO + ((float)((turn + 3 * i) % ROUNDINGS) + 0.5F) / ROUNDINGS;
        for (size_t output = 0; output < OUTPUT_BLOCK; output++) {
            float raised = weights[i * outputs + output] * scale + offset;
            /* Folding absurd weights can give no number, which may not be cast. */
            uint32_t byte = (uint32_t)((raised >= 0 ? (int)raised : BYTE_ZERO) - BYTE_ZERO);
            words[output] |= (byte & 0xff) << 8 * i;
            sums[i / 2][output] -= BYTE_ZERO * byte;
        }
    }
}

/* A sum starts from minus what the inputs' BYTE_ZERO will add. */
static uint32_t *pack_outputs(const float *weights, size_t inputs, size_t outputs, bool narrow,
                              float unit, size_t rounding, uint32_t *words) {
    for (size_t block = 0; block < inputs; block += BYTE_BLOCK) {
        uint32_t *starts = words, sums[2][OUTPUT_BLOCK] = {0};
        words += OUTPUT_BLOCK;
        for (size_t i = block; i < MIN(inputs, block + BYTE_BLOCK); i += 4, words += OUTPUT_BLOCK)
            pack_words(weights + i * outputs, outputs, 1 / unit, rounding + 3 * i, words, sums);
        for (size_t output = 0; output < OUTPUT_BLOCK; output++)
            starts[output] = narrow ? (sums[0][output] & 0xffff) | sums[1][output] << 16
                                    : sums[0][output] + sums[1][output];
    }
    return words;
}

uint32_t *byte_weights_pack(const float *weights, size_t inputs, size_t outputs, bool narrow,
                            uint32_t *words, float *units) {
    for (size_t first = 0; first < outputs; first += OUTPUT_BLOCK)
        units[first / OUTPUT_BLOCK] = unit_of(weights + first, inputs, outputs, narrow);
    for (size_t rounding = 0; rounding < ROUNDINGS; rounding++)
        for (size_t first = 0; first < outputs; first += OUTPUT_BLOCK)
            words = pack_outputs(weights + first, inputs, outputs, narrow,
                                 units[first / OUTPUT_BLOCK], rounding, words);
    return words;
}
