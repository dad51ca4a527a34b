/* The two residual layers. Each adds its result to x[count x width] in place, and its
 * backward pass turns dx after the layer into dx before it. */
#pragma once
#include "attention/band.h"
#include "embed/adapter.h"
#include "embed/norm.h"

enum { MAX_HEADS = 4, MAX_HIDDEN = 128 };

/* What a layer reads: x, or with layer norm, x normalised. */
typedef struct LayerInput {
    float values[PASS_ROWS * MAX_WIDTH];
    float standard[PASS_ROWS * MAX_WIDTH], scales[PASS_ROWS];
} LayerInput;

/* x += down(relu(up(norm(x)))) */
typedef struct FeedForward {
    Norm norm; /* of no width, if there is none */
    Linear up, down;
} FeedForward;

typedef struct FeedForwardPass {
    LayerInput input;
    float hidden[PASS_ROWS * MAX_HIDDEN], d_hidden[PASS_ROWS * MAX_HIDDEN];
} FeedForwardPass;

FeedForward feed_forward_add(Layout *layout, int index, size_t width, size_t hidden, bool norm);
void feed_forward_forward(const FeedForward *layer, const float *parameters, FeedForwardPass *pass,
                          size_t count, float *x);
void feed_forward_backward(const FeedForward *layer, const float *parameters, FeedForwardPass *pass,
                           size_t count, float *dx, float *gradients);

/* x += merge(each head's band over split(norm(x))) */
typedef struct Attention {
    size_t heads;
    Norm norm;
    Linear split; /* for each head in turn: query, key, value */
    size_t bias;  /* offset of [heads x LAGS] */
    Linear merge;
} Attention;

typedef struct AttentionPass {
    LayerInput input;
    float split[PASS_ROWS * MAX_HEADS * 3 * HEAD_WIDTH];
    float attended[PASS_ROWS * MAX_HEADS * HEAD_WIDTH];
    float d_attended[PASS_ROWS * MAX_HEADS * HEAD_WIDTH];
    Band bands[MAX_HEADS];
} AttentionPass;

Attention attention_add(Layout *layout, int index, size_t width, size_t heads, bool norm);

/* Starts the first head looking near, and each later one farther. */
void attention_start_bias(const Attention *layer, float *parameters);

void attention_forward(const Attention *layer, const float *parameters, AttentionPass *pass,
                       size_t count, float *x);
void attention_backward(const Attention *layer, const float *parameters, AttentionPass *pass,
                        size_t count, float *dx, float *gradients);
