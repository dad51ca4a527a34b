#include "embed/linear.h"

#include "base/matrix.h"

Linear linear_add(Layout *layout, const char *name, size_t inputs, size_t outputs, float gain) {
    Linear layer = {.inputs = inputs, .outputs = outputs};
    layer.weights =
        layout_add(layout, name, "weights", inputs, outputs, gain / sqrtf((float)inputs));
    layer.bias = layout_add(layout, name, "bias", 1, outputs, 0);
    return layer;
}

void linear_forward(const Linear *layer, const float *parameters, size_t rows, const float *x,
                    float keep, float *y) {
    matrix_multiply(rows, layer->outputs, layer->inputs, x, parameters + layer->weights, keep, y);
    for (size_t row = 0; row < rows; row++)
        vector_add(y + row * layer->outputs, parameters + layer->bias, layer->outputs);
}

void linear_backward(const Linear *layer, const float *parameters, size_t rows, const float *x,
                     const float *dy, float keep, float *dx, float *gradients) {
    matrix_multiply_tn(layer->inputs, layer->outputs, rows, x, dy, 1, gradients + layer->weights);
    for (size_t row = 0; row < rows; row++)
        vector_add(gradients + layer->bias, dy + row * layer->outputs, layer->outputs);
    if (dx)
        matrix_multiply_nt(rows, layer->inputs, layer->outputs, dy, parameters + layer->weights,
                           keep, dx);
}

void relu_forward(float *y, size_t count) {
    for (size_t i = 0; i < count; i++)
        y[i] = y[i] > 0 ? y[i] : 0;
}

void relu_backward(const float *y, float *dy, size_t count) {
    for (size_t i = 0; i < count; i++)
        dy[i] = y[i] > 0 ? dy[i] : 0;
}
