/* Libraries that most runs never call are loaded on first use, to keep start-up short. */
#pragma once
#include "base/error.h"

typedef struct DynamicSymbol {
    const char *name;
    void *pointer; /* the address of the function pointer to fill */
} DynamicSymbol;

/* Fills every pointer, or fails. The library stays loaded. */
bool dynamic_load(const char *soname, const DynamicSymbol *symbols, size_t count, Error *error);
