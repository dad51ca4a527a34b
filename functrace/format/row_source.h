/* Rows read one by one, from a file of any format. */
#pragma once
#include "functrace/format/trace.h"

typedef struct RowSource RowSource;
struct RowSource {
    Stream *stream;
    TraceInfo info; /* complete once a row has been read, but `symbols` and `ending` come last */

    /* `more` is false at the end. Sets all of `row`, and `label` if the source has labels. */
    bool (*next)(RowSource *source, RawRow *row, Label *label, bool *more, Error *error);
    void (*close)(RowSource *source);
};

static inline void row_source_close(RowSource *source) {
    if (source)
        source->close(source);
}

/* Takes the source, and reads it as a trace that comes from a pipe. */
TraceReader *trace_from_source(RowSource *source, bool with_labels, Error *error);
