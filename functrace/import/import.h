/* Turns rows in a foreign form into a .trace file. */
#pragma once
#include "functrace/import/formats.h"

typedef struct ImportOptions {
    RowFormat format;
    const Isa *isa;               /* NULL unless the user named one */
    const char *teacher, *design; /* recorded with the labels; may be NULL */
    const Notes *notes;
    void (*progress)(double share_done); /* may be NULL */
} ImportOptions;

bool import_trace(const char *from, const char *to, const ImportOptions *options, Error *error);
