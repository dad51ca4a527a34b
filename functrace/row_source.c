#include "functrace/row_source.h"

#include "functrace/csv.h"

RowSource *row_source_open(const char *path, RowFormat format, const Notes *notes, Error *error) {
    (void)format;
    Stream *stream = stream_open(path, error);
    return stream ? csv_source(stream, notes, error) : NULL;
}

void row_source_close(RowSource *source) {
    if (source)
        source->close(source);
}
