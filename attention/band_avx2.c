#include "attention/band_vector.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx2,fma")))
#define load _mm256_loadu_ps
#define store _mm256_storeu_ps
#define splat _mm256_set1_ps
typedef __m256 Vector;
enum { LANES = 8 };

TARGET static inline Vector clamped_exp2(Vector x) {
    x = _mm256_min_ps(_mm256_max_ps(x, splat(-SCORE_LIMIT)), splat(SCORE_LIMIT));
    Vector whole = _mm256_floor_ps(x), part = x - whole;
    __m256i exponent = _mm256_slli_epi32(_mm256_cvtps_epi32(whole), 23);
    return (Vector)_mm256_add_epi32((__m256i)EXP2_OF_FRACTION(part), exponent);
}

TARGET static inline Vector unless_clamped(Vector score, Vector value) {
    Vector size = _mm256_andnot_ps(splat(-0.0F), score);
    return _mm256_and_ps(_mm256_cmp_ps(size, splat(SCORE_LIMIT), _CMP_LT_OQ), value);
}

#include "attention/band_vector.inc"

const BandKernels band_avx2 = {forward, backward};
#endif
