/* Layer normalisation: each row less its mean, over its deviation, then a gain and a bias. */
#pragma once
#include "embed/layout.h"

typedef struct Norm {
    size_t gain, bias; /* offsets of [width]; the gain is stored less 1, so it starts at zero */
    size_t width;      /* a multiple of 16 */
} Norm;

Norm norm_add(Layout *layout, const char *name, size_t width);

/* y[rows x width]. `standard`, of that size, and `scales[rows]` are kept for the backward pass. */
void norm_forward(const Norm *norm, const float *parameters, size_t rows, const float *x,
                  float *standard, float *scales, float *y);

/* Adds to dx and to the gradients. */
void norm_backward(const Norm *norm, const float *parameters, size_t rows, const float *standard,
                   const float *scales, const float *dy, float *dx, float *gradients);
