/* The vectors of the AVX2 kernels. */
#include <immintrin.h>

#define LANES 8
enum { OUTPUTS_AT_ONCE = 4 };
#include "attention/kernels/vectors/vector.inc"

#define minimum _mm256_min_ps
#define maximum _mm256_max_ps
#define power_of_two power_of_two_by_bits
#define evens(a, b) _mm256_shuffle_ps(a, b, _MM_SHUFFLE(2, 0, 2, 0))
#define odds(a, b) _mm256_shuffle_ps(a, b, _MM_SHUFFLE(3, 1, 3, 1))
#define even_quads(a, b) _mm256_permute2f128_ps(a, b, 0x20)
#define odd_quads(a, b) _mm256_permute2f128_ps(a, b, 0x31)

INLINE Vector inverse_root(Vector x) {
    Vector guess = _mm256_rsqrt_ps(x);
    return guess * (1.5F - 0.5F * x * guess * guess);
}
