/* Walks the blocks of a .trace file, and checks and unpacks their parts. */
#pragma once
#include "base/buffer.h"
#include "base/stream.h"
#include "functrace/format/trace_format.h"

#include <zstd.h>

/* The bytes of a pipe that one walker has read and another has yet to. */
typedef struct Backlog {
    Buffer bytes;
    uint64_t offset; /* of the first */
    bool keeping;    /* otherwise each read lets go of what lies before it */
} Backlog;

typedef struct Blocks {
    Stream *stream;
    Backlog *backlog; /* NULL unless a pipe is being read ahead */
    bool borrowed;    /* those two are another walker's */
    ZSTD_DCtx *zstd;
    Buffer packed;
    unsigned version;
    BlockHeader header; /* of the current block */
    uint64_t offset, next_offset;
} Blocks;

/* Takes the stream and checks what kind of file it is. Call blocks_close even if this fails. */
bool blocks_open(Blocks *blocks, Stream *stream, Error *error);
void blocks_close(Blocks *blocks);

/* Another walker of the same file, or of the same pipe. Call blocks_close even if they fail. The
 * pipe's bytes are kept from now on, for all its walkers, until one says otherwise. */
bool blocks_reopen(Blocks *blocks, const Blocks *other, Error *error);
bool blocks_read_ahead(Blocks *blocks, Blocks *other, Error *error);
void blocks_keep_from(Blocks *blocks, uint64_t offset);
void blocks_stop_keeping(Blocks *blocks);

/* Makes the block at `offset` the current one. */
bool blocks_enter(Blocks *blocks, uint64_t offset, Error *error);

/* Unpacks a part into `plain`. From a pipe, ask for parts in order. */
bool blocks_unpack(Blocks *blocks, unsigned kind, Buffer *plain, Cursor *cursor, Error *error);

/* Tests the checksums of all its parts. */
bool blocks_check(Blocks *blocks, Error *error);

/* Reads the trailer, which should lie at `offset`, and gives the offset of the last block. */
bool blocks_read_trailer(Blocks *blocks, uint64_t offset, uint64_t *end_block, Error *error);

/* Puts the file and the place before the error's cause. Returns false. */
bool blocks_blame(const Blocks *blocks, Error *error);
bool blocks_corrupt(const Blocks *blocks, const char *cause, Error *error);
