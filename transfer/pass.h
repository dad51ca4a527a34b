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

/* The shares of rows that lose their opcode, and their registers, to keep the network from
 * knowing a program by them. */
typedef struct Dropout {
    float opcodes, registers;
    uint64_t seed;
} Dropout;

/* Leaves both passes ready for backbone_backward, and then embedding_backward. */
Score pass_forward(const Learner *learner, const Window *window, Dropout dropout,
                   EmbeddingPass *embedded, BackbonePass *pass);
