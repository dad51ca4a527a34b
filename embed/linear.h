/* The linear layer and ReLU. Backward passes add to the parameters' gradients. */
#pragma once
#include "embed/layout.h"

typedef struct Linear {
    size_t weights, bias; /* offsets of [inputs x outputs] and [outputs] */
    size_t inputs, outputs;
} Linear;

/* `gain` is the spread of an output at the start, for inputs of spread 1. */
Linear linear_add(Layout *layout, const char *name, size_t inputs, size_t outputs, float gain);

/* y[rows x outputs] = keep * y + x[rows x inputs] weights + bias */
void linear_forward(const Linear *layer, const float *parameters, size_t rows, const float *x,
                    float keep, float *y);

/* dx = keep * dx + dy transpose(weights), unless dx is NULL. */
void linear_backward(const Linear *layer, const float *parameters, size_t rows, const float *x,
                     const float *dy, float keep, float *dx, float *gradients);

void relu_forward(float *y, size_t count);
void relu_backward(const float *y, float *dy, size_t count);

static inline void vector_add(float *restrict sum, const float *restrict term, size_t count) {
    for (size_t i = 0; i < count; i++)
        sum[i] += term[i];
}
