/* Traces as CSV: docs/formats.md. */
#pragma once
#include "functrace/import/row_source.h"

#include <stdio.h>

/* Takes the stream. */
RowSource *csv_source(Stream *stream, const Notes *notes, Error *error);

/* Prints the header and the reader's next `count` rows. Stops if `file` has an error. */
bool csv_export(TraceReader *reader, uint64_t count, FILE *file, Error *error);
