/* The vectors of both AVX-512 kernels. */
#include <immintrin.h>

enum { LANES = 16, OUTPUTS_AT_ONCE = 8 };
#include "attention/kernel_vector.inc"

#define minimum _mm512_min_ps
#define maximum _mm512_max_ps
#define inverse_root _mm512_rsqrt14_ps

static const Ints EVEN_LANES = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};

INLINE Vector evens(Vector a, Vector b) {
    return _mm512_permutex2var_ps(a, (__m512i)EVEN_LANES, b);
}

INLINE Vector odds(Vector a, Vector b) {
    return _mm512_permutex2var_ps(a, (__m512i)(EVEN_LANES + 1), b);
}

INLINE Vector power_of_two(Vector x) {
    Vector fraction = x - _mm512_roundscale_ps(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
    return _mm512_scalef_ps(EXP2_OF_FRACTION(fraction), x);
}
