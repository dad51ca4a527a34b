#include "features/access_distance.h"

#include "base/util.h"

#include <math.h>

void access_list(const Features *rows, size_t first, size_t end, uint32_t *addresses) {
    size_t missing = ACCESS_DISTANCES;
    for (size_t i = first; i-- > 0 && missing;)
        if (rows[i].flags & ROW_ACCESSES)
            addresses[--missing] = rows[i].address;
    while (missing)
        addresses[--missing] = ACCESS_NONE;
    size_t count = ACCESS_DISTANCES;
    for (size_t i = first; i < end; i++)
        if (rows[i].flags & ROW_ACCESSES)
            addresses[count++] = rows[i].address;
}

void access_nearness(const uint32_t addresses[ACCESS_DISTANCES + 1],
                     float nearness[ACCESS_DISTANCES]) {
    uint32_t address = addresses[ACCESS_DISTANCES];
    for (int i = 0; i < ACCESS_DISTANCES; i++) {
        float words_apart = fabsf((float)(int32_t)(address - addresses[i]));
        nearness[i] = 1 / sqrtf(1 + words_apart / 8);
    }
}

enum { OCTAVES = 24, LATEST = 12, LONGEST_PERIOD = ACCESS_DISTANCES / 2 };

/* 0 for the same word, and n for under 2^n words. */
static int octave_of(uint32_t difference) {
    uint32_t words = difference >> 31 ? -difference : difference;
    return 63 - __builtin_clzll(2 * (uint64_t)words + 1);
}

/* The octave of the shortest stride that the access repeats, or -1. */
static int repeated_stride(const uint32_t *address) {
    uint32_t least = UINT32_MAX;
    for (int period = 1; period <= LONGEST_PERIOD; period++) {
        uint32_t stride = *address - address[-period];
        if (stride == address[-period] - *(address - period - period))
            least = MIN(least, stride >> 31 ? -stride : stride);
    }
    return least == UINT32_MAX ? -1 : octave_of(least);
}

void access_histogram(const uint32_t addresses[ACCESS_DISTANCES + 1],
                      float inputs[ACCESS_DISTANCES]) {
    const uint32_t *address = &addresses[ACCESS_DISTANCES];
    /* Two sets of counts, so that neighbours in one octave do not wait for each other. */
    uint8_t counts[2][33] = {{0}};
    for (int i = 0; i < ACCESS_DISTANCES; i++)
        counts[i % 2][octave_of(*address - addresses[i])]++;
    for (int octave = 0, within = 0; octave < OCTAVES; octave++) {
        within += counts[0][octave] + counts[1][octave];
        inputs[octave] = within ? 0 : 0.5F;
        inputs[OCTAVES + octave] = sqrtf((float)within / ACCESS_DISTANCES) - 0.5F;
    }
    float *next = inputs + 2 * (size_t)OCTAVES;
    for (int age = 1; age <= LATEST; age++)
        *next++ = (float)MIN(octave_of(*address - address[-age]), OCTAVES) / OCTAVES - 0.5F;
    int stride = repeated_stride(address);
    *next++ = (float)(stride >= 0);
    *next++ = (float)(stride >= 1);
    *next++ = (float)(stride >= 4);
    *next = (float)(stride >= 8);
}
