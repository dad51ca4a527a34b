#include "attention/band_vector.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx512f,avx512dq")))
#define load _mm512_loadu_ps
#define store _mm512_storeu_ps
#define splat _mm512_set1_ps
typedef __m512 Vector;
enum { LANES = 16 };

TARGET static inline Vector clamped_exp2(Vector x) {
    x = _mm512_range_ps(x, splat(SCORE_LIMIT), 2);
    Vector part = _mm512_reduce_ps(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
    return _mm512_scalef_ps(EXP2_OF_FRACTION(part), x);
}

TARGET static inline Vector unless_clamped(Vector score, Vector value) {
    return _mm512_maskz_mov_ps(
        _mm512_cmp_ps_mask(_mm512_abs_ps(score), splat(SCORE_LIMIT), _CMP_LT_OQ), value);
}

#include "attention/band_vector.inc"

const BandKernels band_avx512 = {forward, backward};
#endif
