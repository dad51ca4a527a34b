/* Which code a trace runs, from a glance at one row in sixteen: phases, each slice's mix of code,
 * and its mix of opcodes. */
#pragma once
#include "features/phases.h"
#include "functrace/format/trace.h"
#include "simulate/stages/colours.h"
#include "simulate/stages/job.h"

/* Estimated rows of each kind. */
typedef struct InstructionMix {
    uint64_t opcodes[OPCODE_LIMIT], classes[CLASS_COUNT];
    uint64_t untaught_vectors, without_address, value_timed;
    double code_misses[COLOURINGS];
} InstructionMix;

/* A zeroed one is ready. */
typedef struct CodeSurvey {
    PhaseDetector phases;
    InstructionMix mix;
} CodeSurvey;

void survey_job(CodeSurvey *survey, Job *job);

/* Gives each phase of a part its number in the whole. */
void survey_match_phases(PhaseDetector *whole, const PhaseDetector *part, int numbers[MAX_PHASES]);
void survey_add_mix(InstructionMix *sum, const InstructionMix *part);

/* Only the mix, from a few places among these rows of a file. */
bool survey_mix(TraceReader *reader, uint64_t first, uint64_t count, InstructionMix *mix,
                Error *error);
