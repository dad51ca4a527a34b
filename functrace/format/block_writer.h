/* Writes the container: a file's header, its blocks and its trailer. */
#pragma once
#include "base/buffer.h"
#include "base/output.h"
#include "functrace/format/trace_format.h"

#include <zstd.h>

typedef struct BlockWriter {
    char *name;
    Output *output;
    ZSTD_CCtx *zstd;
    bool hurried;
    uint64_t offset;
    Buffer packed;
} BlockWriter;

/* Call block_writer_release even if this fails. */
bool block_writer_open(BlockWriter *writer, const char *path, Error *error);
void block_writer_release(BlockWriter *writer);

/* Packs the parts under a header whose kind and rows are set, and empties them. */
bool block_writer_add(BlockWriter *writer, BlockHeader header, Buffer parts[PART_COUNT],
                      Error *error);

/* Writes the end block and the trailer, and makes the file appear. */
bool block_writer_finish(BlockWriter *writer, uint64_t rows, Buffer parts[PART_COUNT],
                         Error *error);
