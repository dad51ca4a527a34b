#include "attention/kernel.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx2,fma")))
enum { LANES = 8, OUTPUTS_AT_ONCE = 4 };
#include "attention/kernel_vector.inc"

#define minimum _mm256_min_ps
#define maximum _mm256_max_ps
#define power_of_two power_of_two_by_bits

INLINE Vector swap_middle_quarters(Vector x) {
    return (Vector)_mm256_permute4x64_pd((__m256d)x, _MM_SHUFFLE(3, 1, 2, 0));
}

INLINE Vector evens(Vector a, Vector b) {
    return swap_middle_quarters(_mm256_shuffle_ps(a, b, _MM_SHUFFLE(2, 0, 2, 0)));
}

INLINE Vector odds(Vector a, Vector b) {
    return swap_middle_quarters(_mm256_shuffle_ps(a, b, _MM_SHUFFLE(3, 1, 3, 1)));
}

INLINE Vector inverse_root(Vector x) {
    Vector guess = _mm256_rsqrt_ps(x);
    return guess * (1.5F - 0.5F * x * guess * guess);
}

#include "attention/kernel_fp32.inc"

#include "attention/kernel_body.inc"

const Kernel kernel_avx2 = {PRECISION_FP32, predict};
#endif
