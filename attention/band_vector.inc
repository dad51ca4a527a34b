/* Banded attention with one row in each lane. The including file defines Vector, LANES, TARGET,
 * load, store, splat, clamped_exp2 and unless_clamped. The backward pass recomputes the weights,
 * once along the queries and once along the keys, so that every sum stays in a register. */

#define EACH_CHANNEL _Pragma("GCC unroll 8") for (int d = 0; d < HEAD_WIDTH; d++)

TARGET static inline void load_channels(Vector *to, Channels from, size_t t) {
    EACH_CHANNEL to[d] = load(&from[d][t]);
}

TARGET static inline Vector dot(Vector sum, const Vector *a, const Vector *b) {
    EACH_CHANNEL sum += a[d] * b[d];
    return sum;
}

TARGET static void forward(Band *band, const float *bias, size_t count) {
    for (size_t t = CONTEXT; t < CONTEXT + count; t += LANES) {
        Vector query[HEAD_WIDTH], key[HEAD_WIDTH], sums[HEAD_WIDTH] = {0}, total = {0};
        load_channels(query, band->query, t);
        for (size_t lag = 0; lag < LAGS; lag++) {
            load_channels(key, band->key, t - lag);
            Vector weight = clamped_exp2(dot(splat(bias[lag]), query, key));
            total += weight;
            EACH_CHANNEL sums[d] += weight * load(&band->value[d][t - lag]);
        }
        Vector share = 1 / total;
        store(&band->share[t], share);
        EACH_CHANNEL store(&band->output[d][t], sums[d] * share);
    }
}

TARGET static void backward_queries(Band *band, const float *bias, size_t t, Vector *d_bias) {
    Vector query[HEAD_WIDTH], d_output[HEAD_WIDTH], other[HEAD_WIDTH], sums[HEAD_WIDTH] = {0};
    load_channels(query, band->query, t);
    load_channels(d_output, band->d_output, t);
    load_channels(other, band->output, t);
    Vector baseline = dot(splat(0), d_output, other), scale = load(&band->share[t]) * (float)M_LN2;
    store(&band->baseline[t], baseline);
    for (size_t lag = 0; lag < LAGS; lag++) {
        load_channels(other, band->value, t - lag);
        Vector gain = dot(-baseline, d_output, other) * scale;
        load_channels(other, band->key, t - lag);
        Vector score = dot(splat(bias[lag]), query, other);
        Vector d_score = unless_clamped(score, clamped_exp2(score) * gain);
        d_bias[lag] += d_score;
        EACH_CHANNEL sums[d] += d_score * other[d];
    }
    EACH_CHANNEL store(&band->d_query[d][t], sums[d]);
}

TARGET static void backward_keys(Band *band, const float *bias, size_t t) {
    Vector other[HEAD_WIDTH], d_key[HEAD_WIDTH] = {0}, d_value[HEAD_WIDTH] = {0};
    for (size_t lag = 0; lag < LAGS; lag++) {
        Vector score = splat(bias[lag]), gain = -load(&band->baseline[t + lag]);
        load_channels(other, band->query, t + lag);
        EACH_CHANNEL score += other[d] * load(&band->key[d][t]);
        Vector share = clamped_exp2(score) * load(&band->share[t + lag]);
        EACH_CHANNEL {
            Vector d_output = load(&band->d_output[d][t + lag]);
            gain += d_output * load(&band->value[d][t]);
            d_value[d] += share * d_output;
        }
        gain = unless_clamped(score, gain * share);
        EACH_CHANNEL d_key[d] += gain * other[d];
    }
    EACH_CHANNEL store(&band->d_key[d][t], d_key[d] * (float)M_LN2);
    EACH_CHANNEL store(&band->d_value[d][t], d_value[d]);
}

TARGET static void backward(Band *band, const float *bias, size_t count, float *d_bias) {
    Vector d_bias_by_lane[LAGS] = {0};
    for (size_t t = CONTEXT; t < CONTEXT + count; t += LANES)
        backward_queries(band, bias, t, d_bias_by_lane);
    for (size_t t = CONTEXT + count; t < CONTEXT + count + CONTEXT; t++)
        band->share[t] = 0;
    for (size_t t = CONTEXT; t < CONTEXT + count; t += LANES)
        backward_keys(band, bias, t);
    for (size_t lag = 0; lag < LAGS; lag++)
        for (int lane = 0; lane < LANES; lane++)
            d_bias[lag] += d_bias_by_lane[lag][lane];
}
