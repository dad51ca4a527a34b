/* Training SimNet, on single instructions whose context has the teacher's latencies. */
#pragma once
#include "attention/model.h"
#include "transfer/trainer.h"

Recipe simnet_recipe(void);

/* Cross-entropy of the class, plus the error of a long latency's length. Sets the slopes. */
double simnet_loss(const float outputs[SIMNET_OUTPUTS], uint32_t cycles,
                   float slopes[SIMNET_OUTPUTS]);

/* As `train`, but from random weights, on one thread, and with no checkpoint. The data left out
 * is simulated once, at the end. */
bool simnet_train(const TrainingRun *run, Model *model, TrainingResult *result, Error *error);
