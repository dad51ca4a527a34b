/* How much of the network's correction to the core a model takes back. */
#pragma once
#include "attention/model.h"
#include "transfer/validation.h"

/* Sets the model's shrinkage from the scores of the data left out, and gives the errors with it.
 * `inertia` is as validation_choose_shrinkage takes it; an any-design model has its own. */
bool shrinkage_settle(const Examples *examples, const Score *scores, float inertia,
                      ModelInfo *model, Validation *validation, Error *error);
