#include "attention/layers.h"

#include "base/util.h"

#include <stdio.h>

static Linear named_linear(Layout *layout, const char *kind, int index, const char *part,
                           size_t inputs, size_t outputs, float gain) {
    char name[32];
    snprintf(name, sizeof name, "%s%d/%s", kind, index, part);
    return linear_add(layout, name, inputs, outputs, gain);
}

static Norm named_norm(Layout *layout, const char *kind, int index, size_t width) {
    char name[32];
    snprintf(name, sizeof name, "%s%d/norm", kind, index);
    return norm_add(layout, name, width);
}

/* A layer's norm and its first linear step. */
static void enter_forward(const Norm *norm, const Linear *first, const float *parameters,
                          LayerInput *input, size_t count, const float *x, float *y) {
    if (norm->width)
        norm_forward(norm, parameters, count, x, input->standard, input->scales, input->values);
    else
        memcpy(input->values, x, count * first->inputs * sizeof *x);
    linear_forward(first, parameters, count, input->values, 0, y);
}

/* The input's gradient takes the input's place, once the weights' gradient has been found. */
static void enter_backward(const Norm *norm, const Linear *first, const float *parameters,
                           LayerInput *input, size_t count, const float *dy, float *dx,
                           float *gradients) {
    if (!norm->width) {
        linear_backward(first, parameters, count, input->values, dy, 1, dx, gradients);
        return;
    }
    linear_backward(first, parameters, count, input->values, dy, 0, input->values, gradients);
    norm_backward(norm, parameters, count, input->standard, input->scales, input->values, dx,
                  gradients);
}

FeedForward feed_forward_add(Layout *layout, int index, size_t width, size_t hidden, bool norm) {
    FeedForward layer = {0};
    if (norm)
        layer.norm = named_norm(layout, "feed_forward", index, width);
    layer.up = named_linear(layout, "feed_forward", index, "up", width, hidden, 1);
    layer.down = named_linear(layout, "feed_forward", index, "down", hidden, width, 0.5F);
    return layer;
}

void feed_forward_forward(const FeedForward *layer, const float *parameters, FeedForwardPass *pass,
                          size_t count, float *x) {
    enter_forward(&layer->norm, &layer->up, parameters, &pass->input, count, x, pass->hidden);
    relu_forward(pass->hidden, count * layer->up.outputs);
    linear_forward(&layer->down, parameters, count, pass->hidden, 1, x);
}

void feed_forward_backward(const FeedForward *layer, const float *parameters, FeedForwardPass *pass,
                           size_t count, float *dx, float *gradients) {
    linear_backward(&layer->down, parameters, count, pass->hidden, dx, 0, pass->d_hidden,
                    gradients);
    relu_backward(pass->hidden, pass->d_hidden, count * layer->up.outputs);
    enter_backward(&layer->norm, &layer->up, parameters, &pass->input, count, pass->d_hidden, dx,
                   gradients);
}

Attention attention_add(Layout *layout, int index, size_t width, size_t heads, bool norm) {
    Attention layer = {.heads = heads};
    size_t channels = heads * HEAD_WIDTH;
    char name[32];
    snprintf(name, sizeof name, "attention%d", index);
    if (norm)
        layer.norm = named_norm(layout, "attention", index, width);
    layer.split = named_linear(layout, "attention", index, "split", width, 3 * channels, 0.6F);
    layer.bias = layout_add(layout, name, "lag_bias", heads, LAGS, 0);
    layer.merge = named_linear(layout, "attention", index, "merge", channels, width, 0.5F);
    return layer;
}

void attention_start_bias(const Attention *layer, float *parameters) {
    for (size_t head = 0; head < layer->heads; head++) {
        float steepness = 2 - 1.5F * (float)head / (float)MAX(layer->heads - 1, 1);
        for (size_t lag = 0; lag < LAGS; lag++)
            parameters[layer->bias + head * LAGS + lag] = -steepness * log2f(1 + (float)lag / 2);
    }
}

/* Between HEAD_WIDTH columns of a row-major matrix and a band's channels. */
static void to_channels(const float *rows, size_t stride, size_t count, Channels channels) {
    for (size_t t = 0; t < count; t++)
        for (size_t d = 0; d < HEAD_WIDTH; d++)
            channels[d][CONTEXT + t] = rows[t * stride + d];
    for (size_t d = 0; d < HEAD_WIDTH; d++)
        memset(&channels[d][CONTEXT + count], 0, (CONTEXT + 16) * sizeof(float));
}

static void from_channels(Channels channels, size_t count, size_t stride, float *rows) {
    for (size_t t = 0; t < count; t++)
        for (size_t d = 0; d < HEAD_WIDTH; d++)
            rows[t * stride + d] = channels[d][CONTEXT + t];
}

static float *split_part(AttentionPass *pass, size_t head, size_t part) {
    return pass->split + (3 * head + part) * HEAD_WIDTH;
}

void attention_forward(const Attention *layer, const float *parameters, AttentionPass *pass,
                       size_t count, float *x) {
    enter_forward(&layer->norm, &layer->split, parameters, &pass->input, count, x, pass->split);
    for (size_t head = 0; head < layer->heads; head++) {
        Band *band = &pass->bands[head];
        to_channels(split_part(pass, head, 0), layer->split.outputs, count, band->query);
        to_channels(split_part(pass, head, 1), layer->split.outputs, count, band->key);
        to_channels(split_part(pass, head, 2), layer->split.outputs, count, band->value);
        band_forward(cpu_best(), band, parameters + layer->bias + head * LAGS, ROUND_UP(count, 16));
        from_channels(band->output, count, layer->merge.inputs, pass->attended + head * HEAD_WIDTH);
    }
    linear_forward(&layer->merge, parameters, count, pass->attended, 1, x);
}

void attention_backward(const Attention *layer, const float *parameters, AttentionPass *pass,
                        size_t count, float *dx, float *gradients) {
    linear_backward(&layer->merge, parameters, count, pass->attended, dx, 0, pass->d_attended,
                    gradients);
    for (size_t head = 0; head < layer->heads; head++) {
        Band *band = &pass->bands[head];
        size_t bias = layer->bias + head * LAGS;
        to_channels(pass->d_attended + head * HEAD_WIDTH, layer->merge.inputs, count,
                    band->d_output);
        band_backward(cpu_best(), band, parameters + bias, ROUND_UP(count, 16), gradients + bias);
        from_channels(band->d_query, count, layer->split.outputs, split_part(pass, head, 0));
        from_channels(band->d_key, count, layer->split.outputs, split_part(pass, head, 1));
        from_channels(band->d_value, count, layer->split.outputs, split_part(pass, head, 2));
    }
    enter_backward(&layer->norm, &layer->split, parameters, &pass->input, count, pass->split, dx,
                   gradients);
}
