/* The vectors of both AVX-512 kernels. */
#include <immintrin.h>

#define LANES 16
enum { OUTPUTS_AT_ONCE = 8 };
#include "attention/kernels/vectors/vector.inc"

#define minimum _mm512_min_ps
#define maximum _mm512_max_ps
#define inverse_root _mm512_rsqrt14_ps
#define evens(a, b) _mm512_shuffle_ps(a, b, _MM_SHUFFLE(2, 0, 2, 0))
#define odds(a, b) _mm512_shuffle_ps(a, b, _MM_SHUFFLE(3, 1, 3, 1))
#define even_quads(a, b) _mm512_shuffle_f32x4(a, b, _MM_SHUFFLE(2, 0, 2, 0))
#define odd_quads(a, b) _mm512_shuffle_f32x4(a, b, _MM_SHUFFLE(3, 1, 3, 1))

/* Zen 5 runs vreduceps ten times more slowly when its operand is in memory, so it is not used. */
INLINE Vector power_of_two(Vector x) {
    Vector fraction = x - _mm512_roundscale_ps(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
    return _mm512_scalef_ps(EXP2_OF_FRACTION(fraction), x);
}
