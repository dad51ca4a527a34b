/* Tells the formats of traces apart by their contents, and opens each. */
#pragma once
#include "functrace/format/row_source.h"

/* Those of text come first. */
typedef enum RowFormat {
    ROWS_DETECT,
    ROWS_CSV,
    ROWS_GEM5,
    ROWS_CHAMPSIM,
    ROWS_CBP,
    ROWS_TRACE
} RowFormat;

/* The format that these first bytes of a file show, among the binary ones; else ROWS_DETECT. */
RowFormat rows_binary_format(const char *start, size_t size);

/* Looks at the start of a stream, and replaces ROWS_DETECT with what it is. */
bool rows_settle_format(Stream *stream, RowFormat *format, Error *error);

/* Takes the stream. `isa` is for a file that cannot say which it holds, and may be NULL. */
RowSource *row_source_from(Stream *stream, RowFormat format, const Isa *isa, const Notes *notes,
                           Error *error);

/* As trace_open and trace_from_stream, for every format. All but .trace files are read as pipes
 * are: forward only, and with no length until the end. */
TraceReader *trace_open_any(const char *path, bool with_labels, const Notes *notes, Error *error);
TraceReader *trace_from_any(Stream *stream, bool with_labels, const Notes *notes, Error *error);

/* The same with an `isa`, which may be NULL. A file that says otherwise is refused. */
TraceReader *trace_open_as(const char *path, const Isa *isa, bool with_labels, const Notes *notes,
                           Error *error);

/* That refusal, once a row has been read. */
bool rows_expect_isa(const Stream *stream, const TraceInfo *info, const Isa *isa, Error *error);
