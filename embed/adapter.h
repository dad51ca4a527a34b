/* Where a design enters: one linear layer over the embedding, the reference core's outcomes and
 * the design's parameters. */
#pragma once
#include "embed/embedding.h"
#include "features/design_context.h"

/* The default, and the only width that the kernels take. */
enum { MODEL_WIDTH = 32 };

typedef struct Adapter {
    size_t embedding, context; /* offsets of [width or CONTEXT_INPUTS x width] */
    Linear design;             /* its output is the bias of every row */
} Adapter;

Adapter adapter_add(Layout *layout, size_t width);

typedef struct AdapterInputs {
    size_t count;
    const float *embedding; /* [count x width] */
    const float *context;   /* [count x CONTEXT_INPUTS], or NULL without design context */
    const float *design;    /* [DESIGN_INPUTS] */
} AdapterInputs;

/* y[count x width] */
void adapter_forward(const Adapter *adapter, const float *parameters, const AdapterInputs *inputs,
                     float *y);

/* `d_embedding` may be NULL. */
void adapter_backward(const Adapter *adapter, const float *parameters, const AdapterInputs *inputs,
                      const float *dy, float *d_embedding, float *gradients);

/* Makes the embedding pass through unchanged. */
void adapter_bypass(const Adapter *adapter, float *parameters);
