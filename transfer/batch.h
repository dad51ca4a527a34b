/* The attention backbone's objective: whole windows, on several threads. */
#pragma once
#include "transfer/objective.h"

enum { BATCH_WINDOWS = 8, BATCH_ROWS = BATCH_WINDOWS * WINDOW_ROWS };

/* `model` gives the shape and the features. All three must outlive the objective. */
Objective attention_objective(const Model *model, const Examples *examples, const Recipe *recipe,
                              int threads, Error *error);
