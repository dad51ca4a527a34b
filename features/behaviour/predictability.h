/* The behaviour of branches: whether their own past, or the path to them, foretold the outcome. */
#pragma once
#include "features/behaviour/values.h"
#include "functrace/record.h"

typedef struct Predictability Predictability;

Predictability *predictability_create(Error *error);
void predictability_free(Predictability *self);

/* Writes the values from BEHAVIOUR_BRANCH_REUSE on. Only indirect branches need `next_pc`. */
void predictability_pass(Predictability *self, const Site *site, bool taken, uint64_t next_pc,
                         int8_t values[BEHAVIOURS]);
