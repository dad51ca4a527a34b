/* How the first release related gem5's parameters to a design. */
#pragma once
#include "uarch/design/release_1/parts.h"

/* A parameter that a design has too. */
typedef struct FirstMapping {
    SystemPart part;
    const char *parameter, *key;
} FirstMapping;

/* A parameter that it took to have one value. */
typedef struct FirstAssumption {
    SystemPart part;
    const char *parameter, *value;
} FirstAssumption;

/* The keys of the units that run a class of operation. */
typedef struct FirstOperation {
    const char *name, *count_key, *latency_key; /* either key may be NULL */
    const char *pipelined;
} FirstOperation;

/* Each list ends in zeros. */
extern const FirstMapping first_mappings[];
extern const FirstAssumption first_assumptions[];
extern const FirstOperation first_operations[];
