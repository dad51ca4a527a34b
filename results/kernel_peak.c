#include "results/kernel_peak.h"

enum { ROUNDS = 200000, SUMS = 14 };

/* The empty assembly keeps the compiler from merging or dropping the sums. */
#define PEAK_LOOP(Vector, place, per_vector, multiply_add)                                         \
    Vector sums[SUMS] = {0}, x = {1};                                                              \
    __asm__ volatile("" : "+" place(x));                                                           \
    for (int round = 0; round < ROUNDS; round++)                                                   \
        _Pragma("GCC unroll 14") for (int i = 0; i < SUMS; i++) {                                  \
            Vector sum = sums[i];                                                                  \
            sum = multiply_add;                                                                    \
            __asm__ volatile("" : "+" place(sum));                                                 \
            sums[i] = sum;                                                                         \
        }                                                                                          \
    return (double)ROUNDS * SUMS * (per_vector)

#if defined(__x86_64__)
#include <immintrin.h>

__attribute__((target("avx2,fma"))) static double peak_avx2(void) {
    PEAK_LOOP(__m256, "x", 8, _mm256_fmadd_ps(x, x, sum));
}

__attribute__((target("avx512f"))) static double peak_avx512(void) {
    PEAK_LOOP(__m512, "v", 16, _mm512_fmadd_ps(x, x, sum));
}

__attribute__((target("avx512f,avx512bf16"))) static double peak_bf16(void) {
    PEAK_LOOP(__m512, "v", 32, _mm512_dpbf16_ps(sum, (__m512bh)x, (__m512bh)x));
}

/* The product is hidden from the compiler too, which would make it only once. */
__attribute__((target("avx2"))) static __m256i add_bytes(__m256i sum, __m256i x) {
    __asm__ volatile("" : "+x"(x));
    return _mm256_add_epi16(sum, _mm256_maddubs_epi16(x, x));
}

__attribute__((target("avx2"))) static double peak_avx2_bytes(void) {
    PEAK_LOOP(__m256i, "x", 32, add_bytes(sum, x));
}

__attribute__((target("avxvnni"))) static double peak_avx_vnni(void) {
    PEAK_LOOP(__m256i, "x", 32, _mm256_dpbusd_avx_epi32(sum, x, x));
}

__attribute__((target("avx512f,avx512vnni"))) static double peak_avx512_vnni(void) {
    PEAK_LOOP(__m512i, "v", 64, _mm512_dpbusd_epi32(sum, x, x));
}
#elif defined(__aarch64__)
#include <arm_neon.h>

static double peak_neon(void) {
    PEAK_LOOP(float32x4_t, "w", 4, vfmaq_f32(sum, x, x));
}
#endif

double peak_run(CpuLevel level) {
    switch (level) {
#if defined(__x86_64__)
    case CPU_AVX2:
        return peak_avx2();
    case CPU_AVX2_INTEGER:
        return peak_avx2_bytes();
    case CPU_AVX_VNNI:
        return peak_avx_vnni();
    case CPU_AVX512_VNNI:
        return peak_avx512_vnni();
    case CPU_AVX512:
        return peak_avx512();
    case CPU_AVX512_BF16:
        return peak_bf16();
#elif defined(__aarch64__)
    case CPU_NEON:
        return peak_neon();
#endif
    default:
        return 0;
    }
}
