/* How far a result should be trusted. */
#pragma once
#include "attention/model.h"
#include "functrace/format/trace.h"
#include "simulate/result.h"
#include "simulate/stages/survey.h"

/* Notes each way in which much of the trace is unlike what `model`, which may be NULL, has seen. */
void trust_warn(const InstructionMix *mix, const TraceInfo *info, const ModelInfo *model,
                const Notes *notes);

/* Of the instructions, those with opcodes that the model never saw. 0 if the trace has none. */
double trust_unseen_share(const InstructionMix *mix, const TraceInfo *info, const ModelInfo *model);

/* Sets the result's frame_doubt and value_doubt. */
void trust_weigh_unknowns(const InstructionMix *mix, const Design *design, EngineResult *result);
void trust_warn_of_frames(const EngineResult *result, const Notes *notes);
