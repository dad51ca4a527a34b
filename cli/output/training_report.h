/* What a training run prints at its end. */
#pragma once
#include "cli/training.h"

void training_report(const Training *training, const TrainingJobResult *result);
