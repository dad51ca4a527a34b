#include "functrace/format/index_file.h"

#include "base/paths.h"
#include "base/random.h"
#include "base/util.h"
#include "functrace/format/block_writer.h"
#include "functrace/format/reader_blocks.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { DAYS_KEPT_UNUSED = 30 };

/* Making an index takes about a quarter of the time of warming the same rows, and is done once. */
enum { MOST_INDEXED_PER_ROW_WANTED = 16 };

static bool goes_on(const IndexOptions *options, uint64_t done, uint64_t total, Error *error) {
    return !options->progress || options->progress(options->context, done, total, error);
}

/* Whether the blocks from `offset` on have a whole index of the rows that are wanted. */
static bool is_sound(Blocks *blocks, uint64_t offset, const IndexOptions *options, uint64_t rows) {
    const BlockHeader *header = &blocks->header;
    Error ignored;
    for (uint64_t indexed = 0; indexed < MIN(options->end, rows); offset = blocks->next_offset) {
        if (!blocks_enter(blocks, offset, &ignored))
            return false;
        if (header->kind != BLOCK_INDEX) {
            if (header->kind == BLOCK_END || header->first_row + header->rows != indexed)
                return false;
            continue;
        }
        if (header->index_version != INDEX_VERSION || header->first_row != indexed ||
            !header->rows || !blocks_check(blocks, &ignored))
            return false;
        indexed += header->rows;
    }
    return true;
}

/* A header has its parts' checksums, so this covers every byte of the rows. */
static bool identify(Blocks *trace, uint64_t offset, uint64_t *identity, Error *error) {
    for (*identity = INDEX_VERSION;; offset = trace->next_offset) {
        if (!blocks_enter(trace, offset, error))
            return false;
        *identity = hash_mix(*identity ^ trace->header.checksum);
        if (trace->header.kind == BLOCK_END)
            return true;
    }
}

static void remove_unused(const char *folder) {
    DIR *listing = opendir(folder);
    time_t oldest = time(NULL) - (time_t)DAYS_KEPT_UNUSED * 24 * 60 * 60;
    for (struct dirent *entry; listing && (entry = readdir(listing));) {
        const char *suffix = strrchr(entry->d_name, '.');
        struct stat status;
        if (suffix && !strcmp(suffix, ".index") &&
            !fstatat(dirfd(listing), entry->d_name, &status, 0) && status.st_mtime < oldest)
            unlinkat(dirfd(listing), entry->d_name, 0);
    }
    if (listing)
        closedir(listing);
}

typedef enum Made { MADE, NOT_WRITTEN, NOT_READ } Made;

static Made write_blocks(TraceReader *reader, Indexer *indexer, BlockWriter *writer,
                         const IndexOptions *options, Buffer buffers[PART_COUNT + 1],
                         Error *error) {
    uint64_t rows = trace_info(reader)->rows;
    for (PathBlock block;;) {
        if (!reader_next_path(reader, &block, &buffers[PART_COUNT], error))
            return NOT_READ;
        if (!block.rows)
            return block_writer_finish(writer, rows, buffers, error) ? MADE : NOT_WRITTEN;
        if (!indexer_add(indexer, &block, buffers, error) ||
            !goes_on(options, block.first_row, rows, error))
            return NOT_READ;
        BlockHeader header = {
            .kind = BLOCK_INDEX, .rows = (uint32_t)block.rows, .first_row = block.first_row};
        if (!block_writer_add(writer, header, buffers, error))
            return NOT_WRITTEN;
    }
}

static Made make_index(TraceReader *reader, const char *path, const IndexOptions *options,
                       Error *error) {
    BlockWriter writer;
    Buffer buffers[PART_COUNT + 1] = {{0}};
    Made made = NOT_WRITTEN;
    if (block_writer_open(&writer, path, error)) {
        TraceReader *own = trace_reopen(reader, error);
        Indexer *indexer = own ? indexer_create(error) : NULL;
        made = indexer ? write_blocks(own, indexer, &writer, options, buffers, error) : NOT_READ;
        indexer_free(indexer);
        trace_close(own);
    }
    block_writer_release(&writer);
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        free(buffers[i].data);
    return made;
}

static bool open_cached(const char *path, const IndexOptions *options, uint64_t rows,
                        Blocks *index) {
    Error ignored;
    Stream *stream = stream_open(path, &ignored);
    if (stream && blocks_open(index, stream, &ignored) &&
        is_sound(index, sizeof(FileHeader), options, rows)) {
        index->next_offset = sizeof(FileHeader);
        utimensat(AT_FDCWD, path, NULL, 0); /* it is in use */
        return true;
    }
    blocks_close(index);
    *index = (Blocks){0};
    return false;
}

static bool use_cache(TraceReader *reader, uint64_t identity, const IndexOptions *options,
                      Blocks *index, Error *error) {
    uint64_t rows = trace_info(reader)->rows;
    Path folder, path;
    Error cause = {"it cannot be read back"};
    if (path_user_cache(&folder, &cause) &&
        path_format(&path, &cause, "%s/%016" PRIx64 ".index", folder.text, identity)) {
        if (open_cached(path.text, options, rows, index))
            return true;
        remove_unused(folder.text);
        Made made = make_index(reader, path.text, options, &cause);
        if (made == NOT_READ) {
            *error = cause;
            return false;
        }
        if (made == MADE && open_cached(path.text, options, rows, index))
            return true;
    }
    note(options->notes,
         "with no place for its index, all of the trace was read; set "
         "XDG_CACHE_HOME (%s)",
         cause.message);
    return true;
}

bool index_file_open(TraceReader *reader, const IndexOptions *options, Blocks *index,
                     Error *error) {
    uint64_t rows = trace_info(reader)->rows, offset = reader_first_offset(reader), identity = 0;
    Blocks trace;
    bool ok = blocks_reopen(&trace, reader_blocks(reader), error);
    *index = (Blocks){0};
    if (ok && is_sound(&trace, offset, options, rows)) {
        *index = trace;
        index->next_offset = offset;
        return true;
    }
    bool worth_it = MIN(options->end, rows) - options->first >= rows / MOST_INDEXED_PER_ROW_WANTED;
    ok = ok && (!worth_it || identify(&trace, offset, &identity, error));
    blocks_close(&trace);
    return ok && (!worth_it || use_cache(reader, identity, options, index, error));
}
