/* The input is the functional side, a form feed, and the detailed side. */
#include "functrace/align/align.h"
#include "tests/fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PIPE_BYTES = 1 << 16 };

static Stream *through_pipe(const uint8_t *data, size_t size, Error *error) {
    int ends[2];
    char path[64];
    if (size > PIPE_BYTES || pipe(ends) != 0)
        return NULL;
    bool written = write(ends[1], data, size) == (ssize_t)size;
    close(ends[1]);
    snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
    Stream *stream = written ? stream_open(path, error) : NULL;
    close(ends[0]);
    return stream;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *split = size ? memchr(data, '\f', size) : NULL;
    if (!split)
        return 0;
    Error error;
    Alignment result;
    size_t first = (size_t)(split - data);
    Stream *functional = stream_open(fuzz_file(data, first), &error);
    Stream *detailed = through_pipe(split + 1, size - first - 1, &error);
    if (!functional || !detailed) {
        stream_close(functional);
        stream_close(detailed);
    } else if (align_traces(functional, detailed, "/dev/null", &(AlignOptions){0}, &result,
                            &error) &&
               !result.matched) {
        abort();
    }
    return 0;
}
