/* The reader as the index sees it: blocks, not rows. */
#pragma once
#include "functrace/format/indexer.h"
#include "functrace/format/trace_blocks.h"

/* NULL for other formats than .trace, and for a reader that gives labels, since every row's count.
 */
Blocks *reader_blocks(TraceReader *reader);

/* Of the first block of rows, or of its index; and of the next that the reader will enter. */
uint64_t reader_first_offset(const TraceReader *reader);
uint64_t reader_next_offset(const TraceReader *reader);

/* In place of trace_next, on a reader that has just been opened. The last has no rows.
 * `addresses` is room for the block's. */
bool reader_next_path(TraceReader *reader, PathBlock *block, Buffer *addresses, Error *error);
