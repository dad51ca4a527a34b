/* Which code a trace runs, from a glance at one row in eight: phases, each slice's mix of code, and
 * a census of opcodes. */
#pragma once
#include "features/phases.h"
#include "simulate/job.h"

/* Estimated rows of each kind. */
typedef struct Census {
    uint64_t opcodes[OPCODE_LIMIT], classes[CLASS_COUNT];
} Census;

/* A zeroed one is ready. */
typedef struct Survey {
    PhaseDetector phases;
    Census census;
} Survey;

void survey_job(Survey *survey, Job *job);
