/* The stored forms of a trace's description and of its symbols. */
#pragma once
#include "base/buffer.h"
#include "functrace/format/trace_format.h"

bool info_encode(const TraceInfo *info, Buffer *part, Error *error);
bool symbols_encode(const Symbol *symbols, size_t count, Buffer *part, Error *error);

/* Texts point into the part. The symbols are for free(). */

/* Reads as `info->version` says. */
bool info_decode(Cursor part, TraceInfo *info, Error *error);
bool symbols_decode(Cursor part, Symbol **symbols, size_t *count, Error *error);

/* An empty part leaves `ending` as it is. */
bool ending_encode(const TraceEnding *ending, Buffer *part, Error *error);
bool ending_decode(Cursor part, TraceEnding *ending, Error *error);
