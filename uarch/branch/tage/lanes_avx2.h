/* Eight 32-bit lanes, for the AVX2 kernels of this folder. */
#pragma once
#ifdef __x86_64__
#include <immintrin.h>
#include <stdint.h>

#define TARGET __attribute__((target("avx2")))
#define INLINE static inline __attribute__((always_inline)) TARGET

typedef uint32_t Lanes __attribute__((vector_size(32), aligned(4), may_alias));

/* The `index`th eight of an array. */
INLINE Lanes eight(const uint32_t *array, int index) {
    return ((const Lanes *)array)[index];
}

/* The words that start at those bytes. */
INLINE Lanes gather_at_bytes(const void *base, Lanes offsets) {
    return (Lanes)_mm256_i32gather_epi32(base, (__m256i)offsets, 1);
}
#endif
