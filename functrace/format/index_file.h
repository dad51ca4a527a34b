/* Finds a sound index for a .trace file: in the file, or else in the user's cache, where it is
 * made if need be. A cached one is named after the trace's contents, so it is never stale. */
#pragma once
#include "functrace/format/trace_blocks.h"
#include "functrace/format/trace_index.h"

/* Opens `index`, for blocks_close, at its first block; or leaves it zero if there is none. */
bool index_file_open(TraceReader *reader, const IndexOptions *options, Blocks *index, Error *error);
