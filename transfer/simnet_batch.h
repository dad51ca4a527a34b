/* SimNet's objective: single instructions whose context has the teacher's latencies, on one thread.
 * The data left out is simulated on the model's own. */
#pragma once
#include "transfer/objective.h"

Recipe simnet_recipe(void);

/* Cross-entropy of the class, plus the error of a long latency's length. Sets the slopes. */
double simnet_loss(const float outputs[SIMNET_OUTPUTS], uint32_t cycles,
                   float slopes[SIMNET_OUTPUTS]);

/* The most instructions in flight in the training data. */
int32_t simnet_longest_queue(const Examples *examples);

/* All three must outlive the objective. */
Objective simnet_objective(const Model *model, const Examples *examples, const Recipe *recipe,
                           Error *error);
