/* The .trace container: docs/formats.md. */
#pragma once
#include "base/stream.h"
#include "functrace/record.h"

typedef struct Symbol {
    uint64_t address, size; /* as loaded */
    const char *name, *file;
} Symbol;

/* Texts are never NULL when read, and may be NULL when written. */
typedef struct TraceInfo {
    uint64_t rows;
    unsigned labels;     /* LABEL_ mask */
    const char *source;  /* how the rows were obtained */
    const char *teacher; /* who made the labels */
    const char *design;  /* the labelled design as YAML, if known */
    const Symbol *symbols;
    size_t symbol_count;  /* sorted by address */
    uint64_t first_fetch; /* taken off every label's times on import, and put back on export */
} TraceInfo;

typedef struct TraceReader TraceReader;

TraceReader *trace_open(const char *path, bool with_labels, Error *error);
TraceReader *trace_from_stream(Stream *stream, bool with_labels, Error *error); /* takes it */
bool trace_has_magic(const char *start, size_t size);
void trace_close(TraceReader *reader); /* frees its sites too */

/* From a pipe, `rows` is UINT64_MAX and there are no symbols until the end has been read. */
const TraceInfo *trace_info(const TraceReader *reader);

enum { TRACE_MAX_SLICE = 8192, TRACE_QUICK_SLICE = 1024 /* stays in the host's L1 cache */ };

/* The next MIN(most, TRACE_MAX_SLICE) rows; fewer only at the end, and then none. They are valid
 * until the next call. */
bool trace_next(TraceReader *reader, size_t most, Slice *slice, Error *error);

/* Makes `row` the next one read. A pipe can only go forward. */
bool trace_seek(TraceReader *reader, uint64_t row, Error *error);

typedef struct TraceWriter TraceWriter;

typedef struct RawRow {
    uint64_t pc, addr;
    uint32_t insn, size;
} RawRow;

/* Takes `labels`, `source`, `teacher`, `design` and `first_fetch` from `info`. */
TraceWriter *trace_create(const char *path, const TraceInfo *info, Error *error);
bool trace_write(TraceWriter *writer, const RawRow *rows, const Label *labels, size_t count,
                 Error *error);

/* Both free the writer. Only trace_finish makes the file appear. */
bool trace_finish(TraceWriter *writer, const Symbol *symbols, size_t symbol_count, Error *error);
void trace_abandon(TraceWriter *writer);
