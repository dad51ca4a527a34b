/* Reads a file, a FIFO or "-" in constant memory, undoing gzip, xz, zstd or bzip2 on the way.
 * Errors name the stream. */
#pragma once
#include "base/error.h"

#include <stdint.h>

/* LINE_PADDING bytes after a line may be read, so that parsers can take a word at a time. */
enum { STREAM_MAX_LINE = 1 << 20, LINE_PADDING = 16 };

typedef struct Stream Stream;

Stream *stream_open(const char *path, Error *error);
Stream *stream_reopen(const Stream *stream, Error *error); /* of a file, even a deleted one */
void stream_close(Stream *stream);
const char *stream_name(const Stream *stream);

/* `got` is less than `size` only at the end. */
bool stream_read(Stream *stream, void *bytes, size_t size, size_t *got, Error *error);

/* Shows at least `least` bytes, fewer only at the end, without consuming them. */
bool stream_peek(Stream *stream, size_t least, const char **bytes, size_t *got, Error *error);

/* Only an uncompressed regular file has a size and can go back; others skip forward. */
bool stream_seekable(const Stream *stream, uint64_t *size);
uint64_t stream_tell(const Stream *stream);
bool stream_seek(Stream *stream, uint64_t offset, Error *error);

/* The share of the file read so far, or -1 for a pipe. */
double stream_progress(const Stream *stream);

/* Call at the start: refuses, by name, an archive or a compression that is not undone here. */
bool stream_expect_unpacked(Stream *stream, Error *error);

/* Call before the first line: drops a byte-order mark, turns UTF-16 into UTF-8, finds how lines
 * end, and refuses what is not text. */
bool stream_expect_text(Stream *stream, Error *error);

typedef struct Line {
    char *text; /* NULL at the end; else NUL-terminated and the caller's until the next call */
    size_t length;
    uint64_t number;
    bool complete; /* false if the stream ended before the line did */
} Line;

bool stream_line(Stream *stream, Line *line, Error *error);
