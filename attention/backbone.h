/* The whole network:
 *
 *     embedding > adapter > feed-forward > (attention > feed-forward) x layers > heads
 *
 * The embedding's parameters come first; the rest are the design's own layers. */
#pragma once
#include "attention/gates.h"
#include "attention/heads.h"
#include "attention/layers.h"

enum { MAX_LAYERS = 2 };

typedef struct Shape {
    int32_t layers, heads, hidden;
    int32_t width;      /* of the embedding and the residual stream; 0 is MODEL_WIDTH */
    int32_t layer_norm; /* 1 if each residual layer normalises its input */
    int32_t histogram;  /* 1 if access distances come as access_histogram gives them */
} Shape;

/* Rows for the network. What its features do not call for may be NULL. */
typedef struct NetworkInputs {
    const Features *features;
    const Observation *observations;
    const Outcome *outcomes;
} NetworkInputs;

typedef struct Backbone {
    Shape shape;
    Layout layout;
    size_t embedding_size;
    Embedding embedding;
    Adapter adapter;
    FeedForward feed_forward[MAX_LAYERS + 1];
    Attention attention[MAX_LAYERS];
    Linear heads;
    Linear gates; /* with no inputs unless there is FEATURE_DATAFLOW: see gates.h */
} Backbone;

bool backbone_init(Backbone *backbone, Shape shape, unsigned features, Error *error);
void backbone_randomise(const Backbone *backbone, uint64_t seed, float *parameters);

/* What a forward pass over the design's own layers keeps for the backward pass. */
typedef struct BackbonePass {
    AdapterInputs inputs;
    float context[PASS_ROWS * CONTEXT_INPUTS];
    float x[PASS_ROWS * MAX_WIDTH], dx[PASS_ROWS * MAX_WIDTH];
    FeedForwardPass feed_forward[MAX_LAYERS + 1];
    AttentionPass attention[MAX_LAYERS];
    float outputs[PASS_ROWS][HEAD_OUTPUTS], d_outputs[PASS_ROWS][HEAD_OUTPUTS];
    GatePass gates;
} BackbonePass;

/* Fills pass->outputs and pass->gates.steps. `outcomes` is NULL without the design context. */
void backbone_forward(const Backbone *backbone, const float *parameters,
                      const EmbeddingPass *embedded, const Outcome *outcomes,
                      const float design[DESIGN_INPUTS], BackbonePass *pass);

/* From pass->d_outputs and pass->gates.d_steps. `d_embedding` is NULL if the embedding is frozen.
 */
void backbone_backward(const Backbone *backbone, const float *parameters, BackbonePass *pass,
                       float *d_embedding, float *gradients);
