/* The design that a request names, or that it holds as text. */
#pragma once
#include "request/arguments.h"
#include "uarch/design/design.h"

typedef struct DesignSource {
    const char *path; /* "uarch", as typed */
    const char *text; /* "uarch-text": YAML, or JSON, which is YAML too. Only the library has it. */
} DesignSource;

bool design_source_configure(DesignSource *source, ArgumentList *arguments, Error *error);

/* With neither, the default design. */
bool design_source_load(const DesignSource *source, Design *design, const Notes *notes,
                        Error *error);
