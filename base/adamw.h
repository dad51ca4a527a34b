/* AdamW: Adam with weight decay kept apart from the gradient. */
#pragma once
#include <stddef.h>
#include <stdint.h>

typedef struct AdamStep {
    uint64_t number; /* from 1 */
    float rate, decay;
} AdamStep;

/* `mean` and `square` are the running moments: the caller's arrays, zero at first. */
void adamw_update(AdamStep step, size_t count, const float *gradients, float *mean, float *square,
                  float *parameters);

/* Scales the gradients down, if need be, to a Euclidean length of `most`. */
void clip_gradients(float *gradients, size_t count, float most);
