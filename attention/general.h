/* Inference for a network of any shape: the training code's forward pass, on BLAS. */
#pragma once
#include "attention/model.h"

typedef struct GeneralPasses {
    EmbeddingPass embedding;
    BackbonePass backbone;
} GeneralPasses;

/* As network_predict. */
void general_predict(const Model *model, const float design[DESIGN_INPUTS],
                     const float shrinkage[MAIN_METRICS], GeneralPasses *passes,
                     const NetworkInputs *inputs, size_t lead, size_t count,
                     const Predictions *predictions);
