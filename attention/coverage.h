/* How a design lies to those that a model was trained on. */
#pragma once
#include "attention/model.h"

enum { NAMED_STRAYS = 3 };

/* The keys whose values the model never saw: how many, and the first few. */
typedef struct Strays {
    size_t count, first[NAMED_STRAYS];
} Strays;

Strays coverage_strays(const ModelInfo *model, const Design *design);

/* One short note on the strays, and one if the model and the design differ in `extra:`. */
void coverage_warn(const ModelInfo *model, const Design *design, const Notes *notes);

/* A design for the core, with each latency held to what the model was trained on. */
Design coverage_familiar_design(const ModelInfo *model, const Design *core_design);
