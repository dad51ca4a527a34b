/* The range in which the teacher's CPI lies nine times in ten. */
#pragma once
#include "attention/model.h"
#include "functrace/format/trace.h"
#include "simulate/result.h"

/* Sets cpi_low and cpi_high, to NAN if nobody knows. `model` is NULL in reference mode. */
void range_set(EngineResult *result, const ModelInfo *model, const Design *design,
               const TraceInfo *trace);

/* What a model's margin is multiplied by for this run: 1 or more. */
double range_scale(const ModelInfo *model, const Statistics *run);
