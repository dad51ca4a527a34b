/* Calibrates a model's range on whole programs: docs/ranges.md. */
#pragma once
#include "attention/model.h"
#include "transfer/validation.h"

/* Sets `cpi_margin` and `margins`, to 0 unless enough whole programs were left out. It reads the
 * model's features, shrinkage and `any_design`. `scores` are as validation_summarise takes them. */
bool margins_calibrate(const Examples *examples, const Score *scores, ModelInfo *model,
                       Error *error);
