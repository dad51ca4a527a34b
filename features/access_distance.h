/* The distance from an access to each of the accesses before it. */
#pragma once
#include "features/features.h"

enum { ACCESS_DISTANCES = 64 };

/* Stands for the accesses before the first known one; it is far from most addresses. */
static const uint32_t ACCESS_NONE = 0x6a09e667;

/* Lists ACCESS_DISTANCES accesses from before rows[first], then those of rows [first, end). */
void access_list(const Features *rows, size_t first, size_t end, uint32_t *addresses);

/* The same distances by size, in which the order of the accesses matters little: for each octave,
 * whether any is that near, and the share that are; then the latest few, and their strides. */
void access_histogram(const uint32_t addresses[ACCESS_DISTANCES + 1],
                      float inputs[ACCESS_DISTANCES]);

/* The network's input for addresses[ACCESS_DISTANCES], oldest first: 1 / sqrt(1 + lines apart).
 * A sum of these says whether anything near was touched, which raw distances would not. */
void access_nearness(const uint32_t addresses[ACCESS_DISTANCES + 1],
                     float nearness[ACCESS_DISTANCES]);
