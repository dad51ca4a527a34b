#include "functrace/format/trace_blocks.h"

#include "base/util.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

bool blocks_blame(const Blocks *blocks, Error *error) {
    error_prefix(error, "%s: block at byte %" PRIu64, stream_name(blocks->stream), blocks->offset);
    return false;
}

bool blocks_corrupt(const Blocks *blocks, const char *cause, Error *error) {
    error_set(error, "corrupt: %s", cause);
    return blocks_blame(blocks, error);
}

static bool fail_truncated(const Blocks *blocks, Error *error) {
    return FAIL(error, "%s: byte %" PRIu64 ": truncated: the trace has no proper end",
                stream_name(blocks->stream), stream_tell(blocks->stream));
}

/* Bytes move only once half can go, which keeps that cheap. */
void blocks_keep_from(Blocks *blocks, uint64_t offset) {
    Backlog *backlog = blocks->backlog;
    size_t unwanted = MIN(offset - MIN(offset, backlog->offset), backlog->bytes.size);
    if (!unwanted || unwanted < backlog->bytes.size / 2)
        return;
    backlog->offset += unwanted;
    backlog->bytes.size -= unwanted;
    memmove(backlog->bytes.data, (char *)backlog->bytes.data + unwanted, backlog->bytes.size);
}

void blocks_stop_keeping(Blocks *blocks) {
    if (blocks->backlog)
        blocks->backlog->keeping = false;
}

static bool read_backlog(Blocks *blocks, uint64_t offset, void *bytes, size_t size, Error *error) {
    Backlog *backlog = blocks->backlog;
    if (offset < backlog->offset)
        return FAIL(error, "%s: cannot go back in a pipe or a compressed file",
                    stream_name(blocks->stream));
    if (!backlog->keeping)
        blocks_keep_from(blocks, offset);
    size_t start = offset - backlog->offset, got;
    size_t lacking = start + size - MIN(start + size, backlog->bytes.size);
    void *room = buffer_reserve(&backlog->bytes, lacking, error);
    if (!room || !stream_read(blocks->stream, room, lacking, &got, error))
        return false;
    backlog->bytes.size += got;
    if (got < lacking)
        return fail_truncated(blocks, error);
    memcpy(bytes, (char *)backlog->bytes.data + start, size);
    return true;
}

static bool read_at(Blocks *blocks, uint64_t offset, void *bytes, size_t size, Error *error) {
    if (blocks->backlog)
        return read_backlog(blocks, offset, bytes, size, error);
    size_t got;
    return stream_seek(blocks->stream, offset, error) &&
           stream_read(blocks->stream, bytes, size, &got, error) &&
           (got == size || fail_truncated(blocks, error));
}

static const char *foreign_kind(const char *start, size_t size) {
    if (size >= 4 && !memcmp(start, "\177ELF", 4))
        return "this is a program, not a trace; record it with `tao trace`";
    if (size >= 4 && !memcmp(start, "\x89HDF", 4))
        return "this is an HDF5 file, such as a model, not a trace";
    if (!memchr(start, 0, size))
        return "not a .trace file; if it is CSV or a gem5 log, convert it with `tao import`";
    return "not a .trace file";
}

bool blocks_open(Blocks *blocks, Stream *stream, Error *error) {
    *blocks = (Blocks){.stream = stream, .zstd = ZSTD_createDCtx()};
    if (!blocks->zstd)
        return FAIL(error, "out of memory");
    FileHeader header;
    size_t got;
    bool is_pipe = stream_progress(stream) < 0; /* whose writer may have sent only the header */
    if (!(is_pipe || stream_expect_unpacked(stream, error)) ||
        !stream_read(stream, &header, sizeof header, &got, error))
        return false;
    if (!got)
        return FAIL(error, "%s: the file is empty", stream_name(stream));
    if (memcmp(header.magic, TRACE_MAGIC, MIN(got, sizeof header.magic)) != 0)
        return FAIL(error, "%s: %s", stream_name(stream), foreign_kind((char *)&header, got));
    if (got < sizeof header)
        return fail_truncated(blocks, error);
    if (!header.version || header.version > TRACE_VERSION)
        return FAIL(error,
                    "%s: the trace has format version %u, and this tao reads up to version %d",
                    stream_name(stream), header.version, TRACE_VERSION);
    blocks->version = header.version;
    blocks->next_offset = sizeof header;
    return true;
}

bool blocks_reopen(Blocks *blocks, const Blocks *other, Error *error) {
    *blocks = (Blocks){0};
    Stream *stream = stream_reopen(other->stream, error);
    return stream && blocks_open(blocks, stream, error);
}

bool blocks_read_ahead(Blocks *blocks, Blocks *other, Error *error) {
    if (!other->backlog && (other->backlog = calloc(1, sizeof *other->backlog)))
        other->backlog->offset = stream_tell(other->stream);
    *blocks = (Blocks){.stream = other->stream,
                       .backlog = other->backlog,
                       .borrowed = true,
                       .zstd = ZSTD_createDCtx(),
                       .version = other->version};
    if (!blocks->backlog || !blocks->zstd)
        return FAIL(error, "out of memory");
    blocks->backlog->keeping = true;
    return true;
}

void blocks_close(Blocks *blocks) {
    if (!blocks->borrowed) {
        stream_close(blocks->stream);
        free(blocks->backlog ? blocks->backlog->bytes.data : NULL);
        free(blocks->backlog);
    }
    ZSTD_freeDCtx(blocks->zstd);
    free(blocks->packed.data);
}

static uint64_t part_offset(const Blocks *blocks, unsigned kind) {
    uint64_t offset = blocks->offset + sizeof blocks->header;
    for (unsigned i = 0; i < kind; i++)
        offset += blocks->header.parts[i].packed_size;
    return offset;
}

bool blocks_enter(Blocks *blocks, uint64_t offset, Error *error) {
    const BlockHeader *header = &blocks->header;
    blocks->offset = offset;
    if (!read_at(blocks, offset, &blocks->header, sizeof blocks->header, error))
        return false;
    if (header->checksum != header_checksum(header))
        return blocks_corrupt(blocks, "the header's checksum is wrong", error);
    uint32_t limit = header->kind == BLOCK_END ? SYMBOLS_MAX_BYTES : PART_MAX_BYTES;
    bool possible = header->rows <= BLOCK_MAX_ROWS;
    for (int i = 0; i < PART_COUNT; i++)
        possible &= header->parts[i].size <= limit &&
                    header->parts[i].packed_size <= ZSTD_compressBound(header->parts[i].size);
    blocks->next_offset = part_offset(blocks, PART_COUNT);
    return possible || blocks_corrupt(blocks, "the header has an impossible size", error);
}

static bool read_packed(Blocks *blocks, unsigned kind, Error *error) {
    Part part = blocks->header.parts[kind];
    void *packed = buffer_reserve(&blocks->packed, part.packed_size, error);
    if (!packed)
        return blocks_blame(blocks, error);
    return read_at(blocks, part_offset(blocks, kind), packed, part.packed_size, error) &&
           (checksum_of(packed, part.packed_size) == part.checksum ||
            blocks_corrupt(blocks, "the checksum is wrong", error));
}

bool blocks_check(Blocks *blocks, Error *error) {
    for (unsigned kind = 0; kind < PART_COUNT; kind++)
        if (blocks->header.parts[kind].size && !read_packed(blocks, kind, error))
            return false;
    return true;
}

bool blocks_unpack(Blocks *blocks, unsigned kind, Buffer *plain, Cursor *cursor, Error *error) {
    Part part = blocks->header.parts[kind];
    uint8_t *bytes = buffer_reserve(plain, part.size, error);
    if (!bytes)
        return blocks_blame(blocks, error);
    *cursor = (Cursor){bytes, bytes + part.size, false};
    if (!part.size)
        return true;
    return read_packed(blocks, kind, error) &&
           (ZSTD_decompressDCtx(blocks->zstd, bytes, part.size, blocks->packed.data,
                                part.packed_size) == part.size ||
            blocks_corrupt(blocks, "it does not decompress", error));
}

bool blocks_read_trailer(Blocks *blocks, uint64_t offset, uint64_t *end_block, Error *error) {
    FileTrailer trailer;
    if (!read_at(blocks, offset, &trailer, sizeof trailer, error))
        return false;
    if (memcmp(trailer.magic, TRACE_END_MAGIC, sizeof trailer.magic) != 0 ||
        trailer.end_block_offset >= offset)
        return fail_truncated(blocks, error);
    *end_block = trailer.end_block_offset;
    char extra;
    size_t got;
    if (!stream_read(blocks->stream, &extra, 1, &got, error))
        return false;
    return !got || blocks_corrupt(blocks, "more data follows the trace's end", error);
}
