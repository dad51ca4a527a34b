/* Rows read one by one from a .trace, CSV or a gem5 log. */
#pragma once
#include "functrace/format/trace.h"

typedef struct RowSource RowSource;
struct RowSource {
    Stream *stream;
    TraceInfo info; /* complete once a row has been read, but for `symbols`, which come last */

    /* `more` is false at the end. Sets `label` only if the source has labels. */
    bool (*next)(RowSource *source, RawRow *row, Label *label, bool *more, Error *error);
    void (*close)(RowSource *source);
};

typedef enum RowFormat { ROWS_DETECT, ROWS_CSV, ROWS_GEM5, ROWS_TRACE } RowFormat;

/* Looks at the start of a stream, and replaces ROWS_DETECT with what it is. */
bool rows_settle_format(Stream *stream, RowFormat *format, Error *error);

/* Takes the stream. */
RowSource *row_source_from(Stream *stream, RowFormat format, const Notes *notes, Error *error);
void row_source_close(RowSource *source);
