#include "attention/band.h"

#include "attention/band_vector.h"
#include "base/util.h"

#include <string.h>

static float dot(Channels a, size_t at_a, Channels b, size_t at_b) {
    float sum = 0;
    for (int d = 0; d < HEAD_WIDTH; d++)
        sum += a[d][at_a] * b[d][at_b];
    return sum;
}

static float score_of(Band *band, const float *bias, size_t t, size_t lag) {
    return dot(band->query, t, band->key, t - lag) + bias[lag];
}

static float weight_of(float score) {
    return exp2f(CLAMP(score, (float)-SCORE_LIMIT, (float)SCORE_LIMIT));
}

static void forward_plain(Band *band, const float *bias, size_t count) {
    for (size_t t = CONTEXT; t < CONTEXT + count; t++) {
        float total = 0, sums[HEAD_WIDTH] = {0};
        for (size_t lag = 0; lag < LAGS; lag++) {
            float weight = weight_of(score_of(band, bias, t, lag));
            total += weight;
            for (int d = 0; d < HEAD_WIDTH; d++)
                sums[d] += weight * band->value[d][t - lag];
        }
        band->share[t] = 1 / total;
        for (int d = 0; d < HEAD_WIDTH; d++)
            band->output[d][t] = sums[d] / total;
    }
}

static void backward_plain(Band *band, const float *bias, size_t count, float *d_bias) {
    memset(band->d_query, 0, sizeof band->d_query);
    memset(band->d_key, 0, sizeof band->d_key);
    memset(band->d_value, 0, sizeof band->d_value);
    for (size_t t = CONTEXT; t < CONTEXT + count; t++) {
        float baseline = dot(band->d_output, t, band->output, t);
        for (size_t lag = 0; lag < LAGS; lag++) {
            float score = score_of(band, bias, t, lag), share = weight_of(score) * band->share[t];
            float d_score =
                (float)M_LN2 * share * (dot(band->d_output, t, band->value, t - lag) - baseline);
            d_score = fabsf(score) < SCORE_LIMIT ? d_score : 0;
            d_bias[lag] += d_score;
            for (int d = 0; d < HEAD_WIDTH; d++) {
                band->d_query[d][t] += d_score * band->key[d][t - lag];
                band->d_key[d][t - lag] += d_score * band->query[d][t];
                band->d_value[d][t - lag] += share * band->d_output[d][t];
            }
        }
    }
}

static const BandKernels *kernels_for(CpuLevel level) {
    static const BandKernels plain = {forward_plain, backward_plain};
#ifdef __x86_64__
    if (level >= CPU_AVX512)
        return &band_avx512;
    if (level >= CPU_AVX2)
        return &band_avx2;
#endif
    (void)level;
    return &plain;
}

void band_forward(CpuLevel level, Band *band, const float bias[LAGS], size_t count) {
    kernels_for(level)->forward(band, bias, count);
}

void band_backward(CpuLevel level, Band *band, const float bias[LAGS], size_t count,
                   float d_bias[LAGS]) {
    kernels_for(level)->backward(band, bias, count, d_bias);
}
