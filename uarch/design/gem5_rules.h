/* How gem5's parameters relate to a design. */
#pragma once
#include "uarch/design/gem5_system.h"

/* A parameter that a design has too. */
typedef struct Gem5Mapping {
    SystemPart part;
    const char *parameter, *key;
} Gem5Mapping;

/* A parameter that tao takes to have one value. */
typedef struct Gem5Assumption {
    SystemPart part;
    const char *parameter, *value;
} Gem5Assumption;

/* The keys of the units that run a class of operation. */
typedef struct Gem5Operation {
    const char *name, *count_key, *latency_key; /* either key may be NULL */
    const char *pipelined;
} Gem5Operation;

/* Each list ends in zeros. */
extern const Gem5Mapping gem5_mappings[];
extern const Gem5Assumption gem5_assumptions[];
extern const Gem5Operation gem5_operations[];
