#include "attention/backbone.h"

bool backbone_init(Backbone *backbone, Shape shape, unsigned features, Error *error) {
    shape.width = shape.width ? shape.width : MODEL_WIDTH;
    if (shape.width < 16 || shape.width > MAX_WIDTH || shape.width % 16)
        return FAIL(error, "a network has a width of 16 to %d in steps of 16, not %d", MAX_WIDTH,
                    shape.width);
    if (shape.layers < 1 || shape.layers > MAX_LAYERS || shape.heads < 1 ||
        shape.heads > MAX_HEADS || shape.hidden < 32 || shape.hidden > MAX_HIDDEN ||
        shape.hidden % 32)
        return FAIL(error,
                    "a network has 1 to %d layers, 1 to %d heads and a hidden width of 32 to %d in "
                    "steps of 32, not %d, %d and %d",
                    MAX_LAYERS, MAX_HEADS, MAX_HIDDEN, shape.layers, shape.heads, shape.hidden);
    *backbone = (Backbone){.shape = shape};
    Layout *layout = &backbone->layout;
    size_t width = (size_t)shape.width, hidden = (size_t)shape.hidden;
    backbone->embedding = embedding_add(layout, width, features, shape.histogram);
    backbone->embedding_size = layout->size;
    backbone->adapter = adapter_add(layout, width);
    backbone->feed_forward[0] = feed_forward_add(layout, 0, width, hidden, shape.layer_norm);
    for (int i = 0; i < shape.layers; i++) {
        backbone->attention[i] =
            attention_add(layout, i + 1, width, (size_t)shape.heads, shape.layer_norm);
        backbone->feed_forward[i + 1] =
            feed_forward_add(layout, i + 1, width, hidden, shape.layer_norm);
    }
    backbone->heads = linear_add(layout, "heads", width, HEAD_OUTPUTS, 1e-3F);
    if (features & FEATURE_DATAFLOW)
        backbone->gates = linear_add(layout, "gates", width, DEPTHS, 1e-3F);
    return true;
}

void backbone_randomise(const Backbone *backbone, uint64_t seed, float *parameters) {
    Random random = {hash_mix(seed)};
    layout_randomise(&backbone->layout, &random, parameters);
    for (int i = 0; i < backbone->shape.layers; i++)
        attention_start_bias(&backbone->attention[i], parameters);
}

void backbone_forward(const Backbone *backbone, const float *parameters,
                      const EmbeddingPass *embedded, const Outcome *outcomes,
                      const float design[DESIGN_INPUTS], BackbonePass *pass) {
    size_t count = embedded->count;
    for (size_t row = 0; outcomes && row < count; row++)
        context_inputs(&outcomes[row], pass->context + row * CONTEXT_INPUTS);
    pass->inputs =
        (AdapterInputs){count, embedded->output, outcomes ? pass->context : NULL, design};
    adapter_forward(&backbone->adapter, parameters, &pass->inputs, pass->x);
    for (int i = 0; i <= backbone->shape.layers; i++) {
        feed_forward_forward(&backbone->feed_forward[i], parameters, &pass->feed_forward[i], count,
                             pass->x);
        if (i < backbone->shape.layers)
            attention_forward(&backbone->attention[i], parameters, &pass->attention[i], count,
                              pass->x);
    }
    linear_forward(&backbone->heads, parameters, count, pass->x, 0, (float *)pass->outputs);
    if (backbone->gates.inputs)
        gates_forward(&backbone->gates, parameters, embedded, pass->x, &pass->gates);
}

void backbone_backward(const Backbone *backbone, const float *parameters, BackbonePass *pass,
                       float *d_embedding, float *gradients) {
    size_t count = pass->inputs.count;
    linear_backward(&backbone->heads, parameters, count, pass->x, (float *)pass->d_outputs, 0,
                    pass->dx, gradients);
    if (backbone->gates.inputs)
        gates_backward(&backbone->gates, parameters, count, pass->x, &pass->gates, pass->dx,
                       gradients);
    for (int i = backbone->shape.layers; i >= 0; i--) {
        if (i < backbone->shape.layers)
            attention_backward(&backbone->attention[i], parameters, &pass->attention[i], count,
                               pass->dx, gradients);
        feed_forward_backward(&backbone->feed_forward[i], parameters, &pass->feed_forward[i], count,
                              pass->dx, gradients);
    }
    adapter_backward(&backbone->adapter, parameters, &pass->inputs, pass->dx, d_embedding,
                     gradients);
}
