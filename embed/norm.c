#include "embed/norm.h"

#include <math.h>

static const float EPSILON = 1e-5F;

/* Sums are kept in this many parts, in a fixed order, so that the compiler may vectorise them. */
enum { PARTS = 8 };

Norm norm_add(Layout *layout, const char *name, size_t width) {
    Norm norm = {.width = width};
    norm.gain = layout_add(layout, name, "gain", 1, width, 0);
    norm.bias = layout_add(layout, name, "bias", 1, width, 0);
    return norm;
}

static inline float total_of(const float parts[PARTS]) {
    return parts[0] + parts[4] + (parts[1] + parts[5]) +
           (parts[2] + parts[6] + (parts[3] + parts[7]));
}

static inline float sum_of(const float *a, size_t count) {
    float parts[PARTS] = {0};
    for (const float *end = a + count; a < end; a += PARTS)
        for (int k = 0; k < PARTS; k++)
            parts[k] += a[k];
    return total_of(parts);
}

static inline float dot(const float *a, const float *b, size_t count) {
    float parts[PARTS] = {0};
    for (const float *end = a + count; a < end; a += PARTS, b += PARTS)
        for (int k = 0; k < PARTS; k++)
            parts[k] += a[k] * b[k];
    return total_of(parts);
}

void norm_forward(const Norm *norm, const float *restrict parameters, size_t rows,
                  const float *restrict x, float *restrict standard, float *restrict scales,
                  float *restrict y) {
    size_t width = norm->width;
    const float *gain = parameters + norm->gain, *bias = parameters + norm->bias;
    for (size_t row = 0; row < rows; row++, x += width, standard += width, y += width) {
        float mean = sum_of(x, width) / (float)width;
        for (size_t i = 0; i < width; i++)
            standard[i] = x[i] - mean;
        float scale = 1 / sqrtf(dot(standard, standard, width) / (float)width + EPSILON);
        scales[row] = scale;
        for (size_t i = 0; i < width; i++) {
            standard[i] *= scale;
            y[i] = standard[i] * (1 + gain[i]) + bias[i];
        }
    }
}

void norm_backward(const Norm *norm, const float *restrict parameters, size_t rows,
                   const float *restrict standard, const float *restrict scales,
                   const float *restrict dy, float *restrict dx, float *restrict gradients) {
    size_t width = norm->width;
    const float *gain = parameters + norm->gain;
    float d_standard[MAX_WIDTH] = {0}, d_gain[MAX_WIDTH] = {0}, d_bias[MAX_WIDTH] = {0};
    for (size_t row = 0; row < rows; row++, standard += width, dy += width, dx += width) {
        for (size_t i = 0; i < width; i++) {
            d_gain[i] += dy[i] * standard[i];
            d_bias[i] += dy[i];
            d_standard[i] = dy[i] * (1 + gain[i]);
        }
        float mean = sum_of(d_standard, width) / (float)width;
        float along = dot(d_standard, standard, width) / (float)width;
        for (size_t i = 0; i < width; i++)
            dx[i] += scales[row] * (d_standard[i] - mean - along * standard[i]);
    }
    for (size_t i = 0; i < width; i++) {
        gradients[norm->gain + i] += d_gain[i];
        gradients[norm->bias + i] += d_bias[i];
    }
}
