#include "uarch/branch/tage/corrector_sum.h"

#include "uarch/branch/tage/lanes_avx2.h"

int corrector_sum_plain(const CorrectorGeometry *geometry, const int8_t *counters,
                        const CorrectorQuery *query, uint32_t indices[CORRECTOR_LANES]) {
    int sum = 0;
    for (int lane = 0; lane < geometry->count; lane++) {
        uint32_t group = geometry->group[lane];
        uint32_t stride = geometry->stride[lane];
        uint32_t history = query->histories[group] & geometry->history_mask[lane];
        uint32_t row = (group == GROUP_BACKWARD ? query->backward_pc : query->pc) ^ history ^
                       history >> stride ^ history >> 2 * stride ^ history >> 3 * stride;
        indices[lane] = geometry->first_counter[lane] + (row & geometry->row_mask[lane]);
        sum += (2 * counters[indices[lane]] + 1) * (1 + (int)(query->doubled >> group & 1));
    }
    return sum;
}

#ifdef __x86_64__
TARGET int corrector_sum_avx2(const CorrectorGeometry *geometry, const int8_t *counters,
                              const CorrectorQuery *query, uint32_t indices[CORRECTOR_LANES]) {
    Lanes sums = {0};
    for (int part = 0; 8 * part < geometry->count; part++) {
        Lanes group = eight(geometry->group, part);
        Lanes stride = eight(geometry->stride, part);
        Lanes history =
            (Lanes)_mm256_permutevar8x32_epi32((__m256i)eight(query->histories, 0), (__m256i)group);
        history &= eight(geometry->history_mask, part);
        history ^= history >> stride;
        history ^= history >> stride >> stride; /* two steps fold all four words */
        Lanes backward = (Lanes)(group == GROUP_BACKWARD);
        Lanes row = history ^ query->pc ^ (backward & (query->pc ^ query->backward_pc));
        Lanes index =
            eight(geometry->first_counter, part) + (row & eight(geometry->row_mask, part));
        ((Lanes *)indices)[part] = index;
        Lanes words = gather_at_bytes(counters - COUNTER_PADDING, index);
        Lanes votes = (Lanes)_mm256_srai_epi32((__m256i)words, 8 * COUNTER_PADDING) << 1 | 1;
        sums += votes << (query->doubled >> group & 1) & (Lanes)(group != GROUP_BIAS);
    }
    __m128i four = _mm_add_epi32(_mm256_castsi256_si128((__m256i)sums),
                                 _mm256_extracti128_si256((__m256i)sums, 1));
    __m128i two = _mm_add_epi32(four, _mm_srli_si128(four, 8));
    return _mm_cvtsi128_si32(_mm_add_epi32(two, _mm_srli_si128(two, 4)));
}
#endif
