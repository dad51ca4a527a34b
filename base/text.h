/* Text as people save it, turned into UTF-8. */
#pragma once
#include "base/buffer.h"
#include "base/stream.h"

/* A whole small file as NUL-terminated UTF-8 with \n line ends, for free(). Takes a byte-order
 * mark, UTF-16, Windows-1252, CRLF and all that stream_open does; refuses more than `limit`. */
char *text_read_file(const char *path, size_t limit, Error *error);
char *text_read_stream(Stream *stream, size_t limit, Error *error);

/* Copies `text`, reading each byte that is not valid UTF-8 as Windows-1252. `out` needs room for
 * 3 * length + 1 bytes. Returns the new length. */
size_t text_to_utf8(const char *text, size_t length, char *out);

/* Appends a line as UTF-8, with a NUL after it that `text->size` leaves out. */
bool text_append_line(Buffer *text, const Stream *stream, const Line *line, Error *error);
