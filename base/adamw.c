#include "base/adamw.h"

#include <math.h>

static const float MEAN_MEMORY = 0.9F, SQUARE_MEMORY = 0.99F, EPSILON = 1e-8F;

/* The moments of a weight that gets no gradient would decay into slow subnormal numbers. */
static float flushed(float value) {
    return fabsf(value) < 1e-30F ? 0 : value;
}

void adamw_update(AdamStep step, size_t count, const float *gradients, float *mean, float *square,
                  float *parameters) {
    float mean_scale = 1 / (1 - powf(MEAN_MEMORY, (float)step.number));
    float square_scale = 1 / (1 - powf(SQUARE_MEMORY, (float)step.number));
    for (size_t i = 0; i < count; i++) {
        float gradient = gradients[i];
        mean[i] = flushed(MEAN_MEMORY * mean[i] + (1 - MEAN_MEMORY) * gradient);
        square[i] = flushed(SQUARE_MEMORY * square[i] + (1 - SQUARE_MEMORY) * gradient * gradient);
        float direction = mean[i] * mean_scale / (sqrtf(square[i] * square_scale) + EPSILON);
        parameters[i] =
            flushed(parameters[i] - step.rate * (direction + step.decay * parameters[i]));
    }
}

void clip_gradients(float *gradients, size_t count, float most) {
    double squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += (double)gradients[i] * gradients[i];
    if (squares <= (double)most * most)
        return;
    float scale = most / (float)sqrt(squares);
    for (size_t i = 0; i < count; i++)
        gradients[i] *= scale;
}
