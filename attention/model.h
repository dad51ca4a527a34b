/* A model: weights, and the facts that describe them. */
#pragma once
#include "features/features.h"
#include "uarch/design.h"

typedef struct ModelInfo {
    unsigned features; /* FEATURE_ mask */
    unsigned labels;   /* LABEL_ mask of the heads that were taught */
    bool any_design;
    Design design; /* with the core table that it was trained on */
    char teacher[128];
    char training_data[2048];
    double validation_error; /* mean CPI error on data left out, in percent */
    /* The truth lies within this share of the prediction nine times in ten; 0 if unknown. */
    double cpi_margin;
    uint8_t opcode_seen[OPCODE_LIMIT];
} ModelInfo;

typedef struct Model Model;

Model *model_load(const char *path, Error *error);
void model_free(Model *model);
const ModelInfo *model_info(const Model *model);

/* The design that the reference core must run to give this model its inputs for `design`. */
Design model_core_design(const Model *model, const Design *design);
