/* How far a result should be trusted. */
#pragma once
#include "simulate/engine.h"
#include "simulate/survey.h"

/* Notes each way in which much of the trace is unlike what `model`, which may be NULL, has seen. */
void trust_warn(const InstructionMix *mix, const ModelInfo *model, const Notes *notes);

/* Sets cpi_low and cpi_high from the model's margin and the result's sampling error. */
void trust_set_range(EngineResult *result, const ModelInfo *model);
