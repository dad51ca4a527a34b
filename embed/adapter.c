#include "embed/adapter.h"

#include "base/matrix.h"

Adapter adapter_add(Layout *layout) {
    Adapter a;
    a.embedding = layout_add(layout, "adapter", "embedding", EMBEDDING_WIDTH, MODEL_WIDTH, 0.15F);
    a.context = layout_add(layout, "adapter", "context", CONTEXT_INPUTS, MODEL_WIDTH, 0.2F);
    a.design = linear_add(layout, "adapter/design", DESIGN_INPUTS, MODEL_WIDTH, 0.05F);
    return a;
}

void adapter_forward(const Adapter *adapter, const float *parameters, const AdapterInputs *inputs,
                     float *y) {
    float bias[MODEL_WIDTH];
    linear_forward(&adapter->design, parameters, 1, inputs->design, 0, bias);
    for (size_t row = 0; row < inputs->count; row++)
        memcpy(y + row * MODEL_WIDTH, bias, sizeof bias);
    matrix_multiply(inputs->count, MODEL_WIDTH, EMBEDDING_WIDTH, inputs->embedding,
                    parameters + adapter->embedding, 1, y);
    if (inputs->context)
        matrix_multiply(inputs->count, MODEL_WIDTH, CONTEXT_INPUTS, inputs->context,
                        parameters + adapter->context, 1, y);
}

void adapter_backward(const Adapter *adapter, const float *parameters, const AdapterInputs *inputs,
                      const float *dy, float *d_embedding, float *gradients) {
    float d_bias[MODEL_WIDTH] = {0};
    for (size_t row = 0; row < inputs->count; row++)
        vector_add(d_bias, dy + row * MODEL_WIDTH, MODEL_WIDTH);
    linear_backward(&adapter->design, parameters, 1, inputs->design, d_bias, 0, NULL, gradients);
    matrix_multiply_tn(EMBEDDING_WIDTH, MODEL_WIDTH, inputs->count, inputs->embedding, dy, 1,
                       gradients + adapter->embedding);
    if (inputs->context)
        matrix_multiply_tn(CONTEXT_INPUTS, MODEL_WIDTH, inputs->count, inputs->context, dy, 1,
                           gradients + adapter->context);
    if (d_embedding)
        matrix_multiply_nt(inputs->count, EMBEDDING_WIDTH, MODEL_WIDTH, dy,
                           parameters + adapter->embedding, 0, d_embedding);
}

void adapter_bypass(const Adapter *adapter, float *parameters) {
    for (size_t row = 0; row < EMBEDDING_WIDTH; row++)
        for (size_t column = 0; column < MODEL_WIDTH; column++)
            parameters[adapter->embedding + row * MODEL_WIDTH + column] = (float)(row == column);
}
