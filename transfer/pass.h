/* One window through the network, forward and backward. */
#pragma once
#include "transfer/loss.h"

/* The design's own layers are read at their usual offsets from `layers`, and the embedding from
 * `embedding`, so that several designs can share one. */
typedef struct Learner {
    const Backbone *backbone;
    const float *embedding, *layers;
    unsigned features;
    LossWeights weights;
} Learner;

/* The share of rows that keep only their class, so that an opcode never seen does no harm. */
typedef struct Dropout {
    float opcodes;
    uint64_t seed;
} Dropout;

/* Leaves both passes ready for backbone_backward, and then embedding_backward. */
Score pass_forward(const Learner *learner, const Window *window, Dropout dropout,
                   EmbeddingPass *embedded, BackbonePass *pass);
