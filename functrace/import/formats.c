#include "functrace/import/formats.h"

#include "base/util.h"
#include "functrace/gem5/gem5_atomic.h"
#include "functrace/gem5/gem5_line.h"
#include "functrace/import/audit.h"
#include "functrace/import/cbp.h"
#include "functrace/import/champsim.h"
#include "functrace/import/csv.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLE_BYTES = 4096 };

typedef struct TraceSource {
    RowSource source;
    TraceReader *reader;
    Slice slice;
    size_t at;
} TraceSource;

static bool next_of_trace(RowSource *source, RawRow *row, Label *label, bool *more, Error *error) {
    TraceSource *trace = (TraceSource *)source;
    if (trace->at == trace->slice.count) {
        if (!trace_next(trace->reader, TRACE_MAX_SLICE, &trace->slice, error))
            return false;
        trace->at = 0;
        source->info = *trace_info(trace->reader);
    }
    *more = trace->slice.count;
    if (!*more)
        return true;
    const Row *from = &trace->slice.rows[trace->at];
    *row = raw_row_of(from);
    if (trace->slice.labels)
        *label = trace->slice.labels[trace->at];
    trace->at++;
    return true;
}

static void close_trace(RowSource *source) {
    trace_close(((TraceSource *)source)->reader);
    free(source);
}

static RowSource *trace_source(Stream *stream, Error *error) {
    TraceReader *reader = trace_from_stream(stream, true, error);
    TraceSource *trace = reader ? allocate(1, sizeof *trace, error) : NULL;
    if (!trace) {
        trace_close(reader);
        return NULL;
    }
    trace->source = (RowSource){stream, *trace_info(reader), next_of_trace, close_trace};
    trace->reader = reader;
    return &trace->source;
}

RowFormat rows_binary_format(const char *start, size_t size) {
    if (trace_has_magic(start, size))
        return ROWS_TRACE;
    if (cbp_recognise((const uint8_t *)start, size))
        return ROWS_CBP;
    return champsim_recognise((const uint8_t *)start, size) ? ROWS_CHAMPSIM : ROWS_DETECT;
}

static bool expect_text(Stream *stream, RowFormat format, Error *error) {
    if (stream_expect_text(stream, error))
        return true;
    Error cause = *error;
    if (format == ROWS_DETECT && strstr(cause.message, "not a text file"))
        error_set(error, "%s, a .trace file, or a trace of ChampSim or CBP 2025", cause.message);
    return false;
}

bool rows_settle_format(Stream *stream, RowFormat *format, Error *error) {
    const char *start;
    size_t size;
    if (!stream_expect_unpacked(stream, error) ||
        !stream_peek(stream, SAMPLE_BYTES, &start, &size, error))
        return false;
    if (*format == ROWS_DETECT)
        *format = rows_binary_format(start, size);
    if (*format >= ROWS_CHAMPSIM)
        return true;
    if (!expect_text(stream, *format, error) ||
        !stream_peek(stream, SAMPLE_BYTES, &start, &size, error))
        return false;
    if (*format == ROWS_DETECT)
        *format = log_recognise(start, MIN(size, SAMPLE_BYTES)) ? ROWS_GEM5 : ROWS_CSV;
    return true;
}

RowSource *row_source_from(Stream *stream, RowFormat format, const Isa *isa, const Notes *notes,
                           Error *error) {
    if (!rows_settle_format(stream, &format, error)) {
        stream_close(stream);
        return NULL;
    }
    if (format == ROWS_TRACE)
        return trace_source(stream, error);
    if (format == ROWS_CHAMPSIM)
        return champsim_source(stream, isa, error);
    if (format == ROWS_CBP)
        return cbp_source(stream, error);
    return audited_source(format == ROWS_GEM5 ? gem5_atomic_source(stream, notes, error)
                                              : csv_source(stream, isa, notes, error),
                          error);
}

static TraceReader *trace_from_isa(Stream *stream, const Isa *isa, bool with_labels,
                                   const Notes *notes, Error *error) {
    RowFormat format = ROWS_DETECT;
    const char *start;
    size_t size;
    bool ok = stream_peek(stream, SAMPLE_BYTES, &start, &size, error);
    /* The reader of .trace files says what to do with a program or a model. */
    if (ok && size >= 4 && (!memcmp(start, "\177ELF", 4) || !memcmp(start, "\x89HDF", 4)))
        format = ROWS_TRACE;
    if (!ok || !rows_settle_format(stream, &format, error)) {
        stream_close(stream);
        return NULL;
    }
    if (format == ROWS_TRACE)
        return trace_from_stream(stream, with_labels, error);
    RowSource *source = row_source_from(stream, format, isa, notes, error);
    return source ? trace_from_source(source, with_labels, error) : NULL;
}

TraceReader *trace_from_any(Stream *stream, bool with_labels, const Notes *notes, Error *error) {
    return trace_from_isa(stream, NULL, with_labels, notes, error);
}

TraceReader *trace_open_as(const char *path, const Isa *isa, bool with_labels, const Notes *notes,
                           Error *error) {
    Stream *stream = stream_open(path, error);
    TraceReader *reader = stream ? trace_from_isa(stream, isa, with_labels, notes, error) : NULL;
    if (!reader || rows_expect_isa(stream, trace_info(reader), isa, error))
        return reader;
    trace_close(reader);
    return NULL;
}

TraceReader *trace_open_any(const char *path, bool with_labels, const Notes *notes, Error *error) {
    return trace_open_as(path, NULL, with_labels, notes, error);
}

bool rows_expect_isa(const Stream *stream, const TraceInfo *info, const Isa *isa, Error *error) {
    return !isa || *isa == info->isa ||
           FAIL(error, "%s: it holds %s instructions, not %s", stream_name(stream),
                isa_table(info->isa)->name, isa_table(*isa)->name);
}
