/* Makes the index of each block of rows in turn. It works on runs and addresses, as they are
 * stored, which is several times quicker than on rows. */
#pragma once
#include "functrace/format/index_span.h"
#include "functrace/format/runs.h"

/* The parts of an index block: its spans, each span's pages, and after every GROUP_BLOCKS blocks
 * the pages of them all, unless those are very many. */
enum { PART_SPANS, PART_SPAN_PAGES, PART_GROUP_PAGES = PART_SPAN_PAGES + BLOCK_SPANS };
enum { GROUP_BLOCKS = 8 };

typedef struct PathBlock {
    const Runs *runs;
    bool afresh; /* the dictionary was emptied since the block before */
    uint64_t first_row;
    size_t rows, length;
    const uint32_t *path;
    const uint64_t *addresses; /* in order of time */
} PathBlock;

typedef struct Indexer Indexer;

Indexer *indexer_create(Error *error);
void indexer_free(Indexer *indexer);

/* Appends to empty parts. */
bool indexer_add(Indexer *indexer, const PathBlock *block, Buffer parts[PART_COUNT], Error *error);

typedef struct BlockSpans {
    size_t count;
    IndexSpan spans[BLOCK_SPANS];
    uint32_t group_lines; /* 0 unless the block has its group's pages */
} BlockSpans;

/* False if the part does not describe a block with this header. */
bool block_spans_decode(Cursor part, const BlockHeader *header, BlockSpans *block);
