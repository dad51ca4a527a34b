/* What a network is given for the golden trace. */
#pragma once
#include "attention/model.h"
#include "features/features.h"
#include "uarch/outcome.h"

/* Its first `rows`, on the model's own design and core. */
void golden_inputs(const Model *model, size_t rows, Features *features, Outcome *outcomes);
