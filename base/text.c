#include "base/text.h"

#include "base/utf8.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static char *put_windows_1252(char *out, uint8_t byte) {
    static const uint16_t unlike_latin_1[32] = {
        0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    unsigned code = byte < 0xa0 ? unlike_latin_1[byte - 0x80] : byte;
    if (code >= 0x800) {
        *out++ = (char)(0xe0 | code >> 12);
        *out++ = (char)(0x80 | (code >> 6 & 0x3f));
    } else {
        *out++ = (char)(0xc0 | code >> 6);
    }
    *out++ = (char)(0x80 | (code & 0x3f));
    return out;
}

size_t text_to_utf8(const char *text, size_t length, char *out) {
    const uint8_t *bytes = (const uint8_t *)text;
    char *to = out;
    for (size_t at = 0; at < length;) {
        size_t valid = bytes[at] < 0x80 ? 1 : (size_t)utf8_sequence_length(bytes + at);
        if (valid > length - at)
            valid = 0;
        if (!valid)
            to = put_windows_1252(to, bytes[at++]);
        while (valid--)
            *to++ = text[at++];
    }
    *to = 0;
    return (size_t)(to - out);
}

bool text_append_line(Buffer *text, const Stream *stream, const Line *line, Error *error) {
    if (memchr(line->text, 0, line->length))
        return FAIL(error, "%s: line %" PRIu64 ": a NUL byte, so this is not a text file",
                    stream_name(stream), line->number);
    char *room = buffer_reserve(text, 3 * line->length + 2, error);
    if (room)
        text->size += text_to_utf8(line->text, line->length, room);
    return room;
}

static bool read_lines(Stream *stream, size_t limit, Buffer *text, Error *error) {
    for (Line line; stream_line(stream, &line, error);) {
        if (!line.text)
            return buffer_append(text, NULL, 1, error);
        if (!text_append_line(text, stream, &line, error) ||
            !buffer_append(text, "\n", line.complete, error))
            return false;
        if (text->size > limit)
            return FAIL(error, "%s: larger than the limit of %zu KiB", stream_name(stream),
                        limit >> 10);
    }
    return false;
}

char *text_read_stream(Stream *stream, size_t limit, Error *error) {
    Buffer text = {0};
    if (stream_expect_text(stream, error) && read_lines(stream, limit, &text, error))
        return text.data;
    free(text.data);
    return NULL;
}

char *text_read_file(const char *path, size_t limit, Error *error) {
    Stream *stream = stream_open(path, error);
    char *text = stream ? text_read_stream(stream, limit, error) : NULL;
    stream_close(stream);
    return text;
}
