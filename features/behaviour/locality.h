/* The behaviour of accesses: reuse, strides and the patterns that prefetchers look for. */
#pragma once
#include "features/behaviour/values.h"

typedef struct Locality Locality;

Locality *locality_create(Error *error);
void locality_free(Locality *locality);

/* Writes the values from BEHAVIOUR_LINE_REUSE to BEHAVIOUR_SUCCESSION. */
void locality_pass(Locality *locality, uint64_t pc, uint64_t address, int8_t values[BEHAVIOURS]);

/* Keeps only the reuse distances true, which is all that is slow to forget. */
void locality_skip(Locality *locality, uint64_t line);
