/* Bytes pass from the descriptor through a decompressor and a UTF-16 converter, if there are any,
 * into one buffer. */
#include "base/stream.h"

#include "base/decompress.h"
#include "base/util.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK = 1 << 17, BUFFER = STREAM_MAX_LINE + CHUNK, TEXT_SAMPLE = 4096, PIPE_SIZE = 1 << 20 };
enum { ARCHIVE_HEADER = 512 };

struct Stream {
    char *name;
    int descriptor;
    bool regular;
    uint64_t file_size, file_offset;

    Decompressor *decompressor;
    Span packed;
    bool file_ended;

    bool is_utf16;
    iconv_t converter;
    size_t wide_size;

    size_t start, end; /* what is unread in `buffer` */
    uint64_t produced; /* the stream's offset at `end` */
    bool ended;
    bool is_text;
    char line_end;
    uint64_t lines;

    uint8_t packed_bytes[CHUNK];
    char wide[2 * CHUNK];
    char buffer[BUFFER + LINE_PADDING];
};

static bool read_file(Stream *stream, void *bytes, size_t size, size_t *got, Error *error) {
    ssize_t count;
    do
        count = stream->regular ? pread(stream->descriptor, bytes, size, (off_t)stream->file_offset)
                                : read(stream->descriptor, bytes, size);
    while (count < 0 && errno == EINTR);
    if (count < 0)
        return FAIL(error, "%s: cannot read: %s", stream->name, strerror(errno));
    *got = (size_t)count;
    stream->file_offset += *got;
    return true;
}

/* Like read_file, each of the next two gives nothing only at the end. */
static bool read_unpacked(Stream *stream, void *bytes, size_t size, size_t *got, Error *error) {
    if (!stream->decompressor)
        return read_file(stream, bytes, size, got, error);
    Span out = {bytes, size};
    do {
        if (!stream->packed.size && !stream->file_ended) {
            stream->packed.at = stream->packed_bytes;
            if (!read_file(stream, stream->packed_bytes, CHUNK, &stream->packed.size, error))
                return false;
            stream->file_ended = !stream->packed.size;
        }
        if (!decompress(stream->decompressor, &stream->packed, &out, error)) {
            error_prefix(error, "%s: near byte %" PRIu64, stream->name,
                         stream->file_offset - stream->packed.size);
            return false;
        }
    } while (out.size == size && !stream->file_ended);
    *got = size - out.size;
    return true;
}

static bool read_utf16(Stream *stream, char *bytes, size_t size, size_t *got, Error *error) {
    for (;;) {
        char *from = stream->wide;
        char *to = bytes;
        size_t room = size;
        if (iconv(stream->converter, &from, &stream->wide_size, &to, &room) == (size_t)-1 &&
            errno == EILSEQ)
            return FAIL(error, "%s: the UTF-16 text is corrupt", stream->name);
        memmove(stream->wide, from, stream->wide_size);
        *got = size - room;
        if (*got)
            return true;
        size_t more;
        if (!read_unpacked(stream, stream->wide + stream->wide_size, CHUNK, &more, error))
            return false;
        if (!more)
            return !stream->wide_size ||
                   FAIL(error, "%s: truncated: the UTF-16 text ends in a character", stream->name);
        stream->wide_size += more;
    }
}

/* Needs no more than STREAM_MAX_LINE bytes to be unread. */
static bool fill(Stream *stream, Error *error) {
    stream->end -= stream->start;
    if (stream->start)
        memmove(stream->buffer, stream->buffer + stream->start, stream->end);
    stream->start = 0;
    char *free_space = stream->buffer + stream->end;
    size_t got = 0;
    if (!(stream->is_utf16 ? read_utf16(stream, free_space, CHUNK, &got, error)
                           : read_unpacked(stream, free_space, CHUNK, &got, error)))
        return false;
    stream->end += got;
    stream->produced += got;
    stream->ended = !got;
    return true;
}

bool stream_peek(Stream *stream, size_t least, const char **bytes, size_t *got, Error *error) {
    while (stream->end - stream->start < MIN(least, STREAM_MAX_LINE) && !stream->ended)
        if (!fill(stream, error))
            return false;
    *bytes = stream->buffer + stream->start;
    *got = stream->end - stream->start;
    return true;
}

static bool detect_compression(Stream *stream, Error *error) {
    size_t size = 0;
    for (size_t got = 1; got && size < COMPRESSION_MAGIC_BYTES; size += got)
        if (!read_file(stream, stream->packed_bytes + size, COMPRESSION_MAGIC_BYTES - size, &got,
                       error))
            return false;
    Compression compression = compression_of(stream->packed_bytes, size);
    if (compression == UNCOMPRESSED) {
        memcpy(stream->buffer, stream->packed_bytes, size);
        stream->produced = stream->end = size;
        stream->ended = size < COMPRESSION_MAGIC_BYTES;
        return true;
    }
    stream->packed = (Span){stream->packed_bytes, size};
    stream->decompressor = decompressor_create(compression, error);
    return stream->decompressor;
}

static bool open_descriptor(Stream *stream, const char *path, Error *error) {
    bool is_input = !strcmp(path, "-");
    stream->name = strdup(is_input ? "standard input" : path);
    stream->descriptor =
        is_input ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (!stream->name)
        return FAIL(error, "out of memory");
    struct stat status;
    if (stream->descriptor < 0 || fstat(stream->descriptor, &status))
        return FAIL(error, "%s: cannot open: %s", stream->name, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return FAIL(error, "%s: this is a folder, not a file", stream->name);
    /* Standard input counts as a pipe: its offset is shared with whoever else has it. */
    stream->regular = S_ISREG(status.st_mode) && !is_input;
    stream->file_size = (uint64_t)status.st_size;
    if (S_ISFIFO(status.st_mode))
        fcntl(stream->descriptor, F_SETPIPE_SZ, PIPE_SIZE); /* fewer switches; optional */
    return true;
}

Stream *stream_open(const char *path, Error *error) {
    Stream *stream = calloc(1, sizeof *stream); /* unlike allocate(), touches no unused buffer */
    if (!stream) {
        error_set(error, "out of memory");
        return NULL;
    }
    stream->line_end = '\n';
    if (open_descriptor(stream, path, error) && detect_compression(stream, error))
        return stream;
    stream_close(stream);
    return NULL;
}

Stream *stream_reopen(const Stream *stream, Error *error) {
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", stream->descriptor);
    Stream *again = stream_open(access(path, R_OK) == 0 ? path : stream->name, error);
    char *name = again ? strdup(stream->name) : NULL;
    if (name) {
        free(again->name);
        again->name = name;
    }
    return again;
}

void stream_close(Stream *stream) {
    if (!stream)
        return;
    if (stream->descriptor >= 0)
        close(stream->descriptor);
    if (stream->is_utf16)
        iconv_close(stream->converter);
    decompressor_free(stream->decompressor);
    free(stream->name);
    free(stream);
}

const char *stream_name(const Stream *stream) {
    return stream->name;
}

bool stream_seekable(const Stream *stream, uint64_t *size) {
    if (size)
        *size = stream->file_size;
    return stream->regular && !stream->decompressor && !stream->is_utf16;
}

uint64_t stream_tell(const Stream *stream) {
    return stream->produced - (stream->end - stream->start);
}

double stream_progress(const Stream *stream) {
    return stream->regular ? (double)stream->file_offset / (double)MAX(stream->file_size, 1) : -1;
}

bool stream_read(Stream *stream, void *bytes, size_t size, size_t *got, Error *error) {
    for (*got = 0; *got < size;) {
        char *to = (char *)bytes + *got;
        size_t count = MIN(size - *got, stream->end - stream->start);
        if (count) {
            memcpy(to, stream->buffer + stream->start, count);
            stream->start += count;
        } else if (stream->ended) {
            break;
        } else if (stream_seekable(stream, NULL)) { /* reading ahead would slow seeks down */
            if (!read_file(stream, to, size - *got, &count, error))
                return false;
            stream->produced += count;
            stream->ended = !count;
        } else if (!fill(stream, error)) {
            return false;
        }
        *got += count;
    }
    return true;
}

static bool skip_forward(Stream *stream, uint64_t offset, Error *error) {
    if (offset < stream_tell(stream))
        return FAIL(error, "%s: cannot go back in a pipe or a compressed file", stream->name);
    while (stream->produced < offset && !stream->ended) {
        stream->start = stream->end;
        if (!fill(stream, error))
            return false;
    }
    stream->start = stream->end - (size_t)(stream->produced - MIN(offset, stream->produced));
    return true;
}

bool stream_seek(Stream *stream, uint64_t offset, Error *error) {
    if (!stream_seekable(stream, NULL) || offset == stream_tell(stream))
        return skip_forward(stream, offset, error);
    stream->file_offset = stream->produced = offset;
    stream->start = stream->end = 0;
    stream->ended = false;
    return true;
}

/* Without a mark, two ASCII characters give UTF-16 away. */
static const char *wide_encoding(const uint8_t *text, size_t size) {
    if (size >= 4 && (!memcmp(text, "\xff\xfe\0\0", 4) || !memcmp(text, "\0\0\xfe\xff", 4)))
        return text[0] ? "UTF-32LE" : "UTF-32BE";
    if (size >= 2 && (!memcmp(text, "\xff\xfe", 2) || !memcmp(text, "\xfe\xff", 2)))
        return text[0] == 0xff ? "UTF-16LE" : "UTF-16BE";
    if (size >= 4 && text[0] && !text[1] && text[2] && !text[3])
        return "UTF-16LE";
    if (size >= 4 && !text[0] && text[1] && !text[2] && text[3])
        return "UTF-16BE";
    return NULL;
}

static bool start_converting(Stream *stream, const char *encoding, Error *error) {
    stream->converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)stream->converter == -1)
        return FAIL(error, "%s: this system cannot convert %s", stream->name, encoding);
    stream->is_utf16 = true;
    stream->wide_size = MIN(stream->end - stream->start, sizeof stream->wide);
    memcpy(stream->wide, stream->buffer + stream->start, stream->wide_size);
    stream->produced = stream->start = stream->end = 0;
    stream->ended = false;
    return true;
}

static bool refuse_binary(const Stream *stream, const char *start, size_t size, Error *error) {
    static const struct {
        const char *magic, *what;
    } kinds[] = {
        {"\x89TAO", "a .trace file"},
        {"\x89HDF", "an HDF5 file"},
        {"\177ELF", "a program"},
        {"\xd0\xcf\x11\xe0", "a workbook (save the sheet as CSV)"},
    };
    for (size_t i = 0; size >= 4 && i < COUNT_OF(kinds); i++)
        if (!memcmp(start, kinds[i].magic, 4))
            return FAIL(error, "%s: this is %s, not text", stream->name, kinds[i].what);
    return !memchr(start, 0, size) || FAIL(error, "%s: this is not a text file", stream->name);
}

bool stream_expect_unpacked(Stream *stream, Error *error) {
    const char *start;
    size_t size;
    if (!stream_peek(stream, ARCHIVE_HEADER, &start, &size, error))
        return false;
    const char *what = unread_packing_of((const uint8_t *)start, size);
    if (!what && compression_of((const uint8_t *)start, size) != UNCOMPRESSED)
        what = "compressed twice; undo one of the two";
    return !what || FAIL(error, "%s: this is %s", stream->name, what);
}

bool stream_expect_text(Stream *stream, Error *error) {
    const char *text;
    size_t size;
    if (stream->is_text)
        return true;
    if (!stream_expect_unpacked(stream, error) ||
        !stream_peek(stream, TEXT_SAMPLE, &text, &size, error))
        return false;
    stream->is_text = true;
    const char *encoding = wide_encoding((const uint8_t *)text, size);
    if (encoding && !(start_converting(stream, encoding, error) &&
                      stream_peek(stream, TEXT_SAMPLE, &text, &size, error)))
        return false;
    for (size_t at = 0; size - at >= 3 && !memcmp(text + at, "\xef\xbb\xbf", 3); at += 3)
        stream->start += 3;
    size = MIN(size, TEXT_SAMPLE);
    if (!memchr(text, '\n', size) && size && memchr(text, '\r', size - 1))
        stream->line_end = '\r';
    return refuse_binary(stream, text, size, error);
}

bool stream_line(Stream *stream, Line *line, Error *error) {
    size_t length = 0;
    const char *found;
    for (;;) {
        const char *text = stream->buffer + stream->start;
        size_t unread = stream->end - stream->start;
        found = memchr(text + length, stream->line_end, unread - length);
        length = found ? (size_t)(found - text) : unread;
        if (length > STREAM_MAX_LINE)
            return FAIL(error, "%s: line %" PRIu64 ": longer than the limit of 1 MiB", stream->name,
                        stream->lines + 1);
        if (found || stream->ended)
            break;
        if (!fill(stream, error))
            return false;
    }
    if (!found && !length) {
        *line = (Line){.number = stream->lines};
        return true;
    }
    char *text = stream->buffer + stream->start;
    stream->start += length + (found != NULL);
    while (length && text[length - 1] == '\r')
        length--;
    text[length] = 0;
    *line = (Line){text, length, ++stream->lines, found != NULL};
    return true;
}
