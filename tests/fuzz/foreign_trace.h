/* What the fuzz targets of traces with no encodings share. */
#pragma once
#include "functrace/import/formats.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

/* Whatever is read must be a known instruction that a core can run. */
static inline void fuzz_foreign_trace(const uint8_t *data, size_t size, RowFormat format) {
    Error error;
    rows_binary_format((const char *)data, size);
    Stream *stream = stream_open(fuzz_file(data, size), &error);
    RowSource *source = stream ? row_source_from(stream, format, NULL, NULL, &error) : NULL;
    TraceReader *reader = source ? trace_from_source(source, false, &error) : NULL;
    Slice slice;
    if (reader && trace_next(reader, TRACE_MAX_SLICE, &slice, &error)) {
        for (const Row *row = slice.rows; row < slice.rows + slice.count; row++) {
            Microop microops[MAX_MICROOPS];
            if (row->site->decoded.insn_class == CLASS_UNKNOWN || !row->site->encoding.length ||
                (row->size2 && !row->size) || site_microops(row->site, GEM5_25, microops) < 1)
                abort();
        }
    }
    trace_close(reader);
}
