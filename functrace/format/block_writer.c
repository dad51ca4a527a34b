#include "functrace/format/block_writer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* An index has few long repeats, so searching for them gains little. */
enum { ROWS_LEVEL = 3, QUICK_LEVEL = 1 };

static bool write_bytes(BlockWriter *writer, const void *bytes, size_t size, Error *error) {
    writer->offset += size;
    return !size || fwrite(bytes, 1, size, output_file(writer->output)) == size ||
           FAIL(error, "%s: cannot write: %s", writer->name, strerror(errno));
}

bool block_writer_open(BlockWriter *writer, const char *path, Error *error) {
    *writer = (BlockWriter){.name = strdup(path), .zstd = ZSTD_createCCtx()};
    if (!writer->name || !writer->zstd)
        return FAIL(error, "out of memory");
    writer->output = output_open(path, error);
    FileHeader header = {TRACE_MAGIC, TRACE_VERSION};
    return writer->output && write_bytes(writer, &header, sizeof header, error);
}

void block_writer_release(BlockWriter *writer) {
    output_abandon(writer->output);
    ZSTD_freeCCtx(writer->zstd);
    free(writer->packed.data);
    free(writer->name);
}

static bool pack_part(BlockWriter *writer, const Buffer *plain, int level, Part *part,
                      Error *error) {
    size_t bound = ZSTD_compressBound(plain->size);
    void *room = buffer_reserve(&writer->packed, bound, error);
    if (!room)
        return false;
    size_t size = ZSTD_compressCCtx(writer->zstd, room, bound, plain->data, plain->size, level);
    if (ZSTD_isError(size))
        return FAIL(error, "%s: cannot compress: %s", writer->name, ZSTD_getErrorName(size));
    *part = (Part){(uint32_t)plain->size, (uint32_t)size, checksum_of(room, size)};
    writer->packed.size += size;
    return true;
}

bool block_writer_add(BlockWriter *writer, BlockHeader header, Buffer parts[PART_COUNT],
                      Error *error) {
    bool index = header.kind == BLOCK_INDEX;
    header.index_version = index ? INDEX_VERSION : 0;
    int level = index || writer->hurried ? QUICK_LEVEL : ROWS_LEVEL;
    writer->packed.size = 0;
    for (int i = 0; i < PART_COUNT; i++) {
        if (parts[i].size > (header.kind == BLOCK_END ? SYMBOLS_MAX_BYTES : PART_MAX_BYTES))
            return FAIL(error, "%s: the description or the symbols are too long", writer->name);
        if (parts[i].size && !pack_part(writer, &parts[i], level, &header.parts[i], error))
            return false;
        parts[i].size = 0;
    }
    header.checksum = header_checksum(&header);
    return write_bytes(writer, &header, sizeof header, error) &&
           write_bytes(writer, writer->packed.data, writer->packed.size, error);
}

bool block_writer_finish(BlockWriter *writer, uint64_t rows, Buffer parts[PART_COUNT],
                         Error *error) {
    FileTrailer trailer = {writer->offset, TRACE_END_MAGIC};
    if (!block_writer_add(writer, (BlockHeader){.kind = BLOCK_END, .first_row = rows}, parts,
                          error) ||
        !write_bytes(writer, &trailer, sizeof trailer, error))
        return false;
    Output *output = writer->output;
    writer->output = NULL;
    return output_commit(output, error);
}
