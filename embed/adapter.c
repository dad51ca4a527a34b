#include "embed/adapter.h"

#include "base/matrix.h"

Adapter adapter_add(Layout *layout, size_t width) {
    Adapter a;
    a.embedding = layout_add(layout, "adapter", "embedding", width, width, 0.15F);
    a.context = layout_add(layout, "adapter", "context", CONTEXT_INPUTS, width, 0.2F);
    a.design = linear_add(layout, "adapter/design", DESIGN_INPUTS, width, 0.05F);
    return a;
}

void adapter_forward(const Adapter *adapter, const float *parameters, const AdapterInputs *inputs,
                     float *y) {
    size_t width = adapter->design.outputs;
    float bias[MAX_WIDTH];
    linear_forward(&adapter->design, parameters, 1, inputs->design, 0, bias);
    for (size_t row = 0; row < inputs->count; row++)
        memcpy(y + row * width, bias, width * sizeof *bias);
    matrix_multiply(inputs->count, width, width, inputs->embedding, parameters + adapter->embedding,
                    1, y);
    if (inputs->context)
        matrix_multiply(inputs->count, width, CONTEXT_INPUTS, inputs->context,
                        parameters + adapter->context, 1, y);
}

void adapter_backward(const Adapter *adapter, const float *parameters, const AdapterInputs *inputs,
                      const float *dy, float *d_embedding, float *gradients) {
    size_t width = adapter->design.outputs;
    float d_bias[MAX_WIDTH] = {0};
    for (size_t row = 0; row < inputs->count; row++)
        vector_add(d_bias, dy + row * width, width);
    linear_backward(&adapter->design, parameters, 1, inputs->design, d_bias, 0, NULL, gradients);
    matrix_multiply_tn(width, width, inputs->count, inputs->embedding, dy, 1,
                       gradients + adapter->embedding);
    if (inputs->context)
        matrix_multiply_tn(CONTEXT_INPUTS, width, inputs->count, inputs->context, dy, 1,
                           gradients + adapter->context);
    if (d_embedding)
        matrix_multiply_nt(inputs->count, width, width, dy, parameters + adapter->embedding, 0,
                           d_embedding);
}

void adapter_bypass(const Adapter *adapter, float *parameters) {
    size_t width = adapter->design.outputs;
    for (size_t row = 0; row < width; row++)
        for (size_t column = 0; column < width; column++)
            parameters[adapter->embedding + row * width + column] = (float)(row == column);
}
