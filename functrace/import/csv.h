/* Traces as CSV: docs/formats.md. */
#pragma once
#include "functrace/format/row_source.h"

#include <stdio.h>

/* Takes the stream. With a NULL `isa`, it is x86-64 if there is a column addr2, or else AArch64. */
RowSource *csv_source(Stream *stream, const Isa *isa, const Notes *notes, Error *error);

/* Prints the header and the reader's next `count` rows. Stops if `file` has an error. */
bool csv_export(TraceReader *reader, uint64_t count, FILE *file, Error *error);
