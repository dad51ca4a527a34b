/* CSV and atomic logs, in any compression and encoding. */
#include "functrace/import/formats.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

enum { MOST_ROWS = 10000 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Error error;
    Stream *stream = stream_open(fuzz_file(data, size), &error);
    RowSource *source = stream ? row_source_from(stream, ROWS_DETECT, NULL, NULL, &error) : NULL;
    RawRow row;
    Label label;
    bool more;
    for (int i = 0;
         source && i < MOST_ROWS && source->next(source, &row, &label, &more, &error) && more; i++)
        if (row.size > MAX_ACCESS_BYTES)
            abort();
    row_source_close(source);
    return 0;
}
