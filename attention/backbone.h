/* The whole network:
 *
 *     embedding > adapter > feed-forward > (attention > feed-forward) x layers > heads
 *
 * The embedding's parameters come first; the rest are the design's own layers. */
#pragma once
#include "attention/heads.h"
#include "attention/layers.h"

enum { MAX_LAYERS = 2 };

typedef struct Shape {
    int32_t layers, heads, hidden;
} Shape;

typedef struct Backbone {
    Shape shape;
    Layout layout;
    size_t embedding_size;
    Embedding embedding;
    Adapter adapter;
    FeedForward feed_forward[MAX_LAYERS + 1];
    Attention attention[MAX_LAYERS];
    Linear heads;
} Backbone;

bool backbone_init(Backbone *backbone, Shape shape, Error *error);
void backbone_randomise(const Backbone *backbone, uint64_t seed, float *parameters);

/* What a forward pass over the design's own layers keeps for the backward pass. */
typedef struct BackbonePass {
    AdapterInputs inputs;
    float context[PASS_ROWS * CONTEXT_INPUTS];
    float x[PASS_ROWS * MODEL_WIDTH], dx[PASS_ROWS * MODEL_WIDTH];
    FeedForwardPass feed_forward[MAX_LAYERS + 1];
    AttentionPass attention[MAX_LAYERS];
    float outputs[PASS_ROWS][HEAD_OUTPUTS], d_outputs[PASS_ROWS][HEAD_OUTPUTS];
} BackbonePass;

/* Fills pass->outputs. `outcomes` is NULL without the design context. */
void backbone_forward(const Backbone *backbone, const float *parameters,
                      const EmbeddingPass *embedded, const Outcome *outcomes,
                      const float design[DESIGN_INPUTS], BackbonePass *pass);

/* From pass->d_outputs. `d_embedding` is NULL if the embedding is frozen. */
void backbone_backward(const Backbone *backbone, const float *parameters, BackbonePass *pass,
                       float *d_embedding, float *gradients);
