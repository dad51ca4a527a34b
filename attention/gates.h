/* The head that reads the dataflow: each row takes a share, which the network chooses, of each
 * path's growth. That is added to its step. A long chain of misses is then as easy as a short one.
 */
#pragma once
#include "embed/embedding.h"

typedef struct GatePass {
    const float *inputs; /* the embedding's, of the dataflow */
    float roots[PASS_ROWS][DEPTHS];
    float steps[PASS_ROWS], d_steps[PASS_ROWS]; /* steps stay zero in a network with no gates */
} GatePass;

void gates_forward(const Linear *gates, const float *parameters, const EmbeddingPass *embedded,
                   const float *x, GatePass *pass);

/* From pass->d_steps; adds to dx. */
void gates_backward(const Linear *gates, const float *parameters, size_t count, const float *x,
                    GatePass *pass, float *dx, float *gradients);
