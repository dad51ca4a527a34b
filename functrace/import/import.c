#include "functrace/import/import.h"

enum { BATCH_ROWS = 512 };

typedef struct Batch {
    size_t count;
    RawRow rows[BATCH_ROWS];
    Label labels[BATCH_ROWS];
} Batch;

static bool read_batch(RowSource *source, Batch *batch, Error *error) {
    bool more = true;
    for (batch->count = 0; more && batch->count < BATCH_ROWS; batch->count += more)
        if (!source->next(source, &batch->rows[batch->count], &batch->labels[batch->count], &more,
                          error))
            return false;
    return true;
}

static TraceInfo describe(const RowSource *source, const ImportOptions *options) {
    TraceInfo info = source->info;
    if (!info.labels) {
        if (options->design || options->teacher)
            note(options->notes, "%s has no labels, so no design or teacher is recorded",
                 stream_name(source->stream));
        return info;
    }
    info.teacher = options->teacher ? options->teacher : info.teacher;
    info.design = options->design ? options->design : info.design;
    return info;
}

static bool copy_rows(RowSource *source, const char *to, const ImportOptions *options,
                      Error *error) {
    Batch batch = {0};
    if (!read_batch(source, &batch, error))
        return false;
    if (!batch.count)
        return FAIL(error, "%s: there are no instructions in it", stream_name(source->stream));
    if (!rows_expect_isa(source->stream, &source->info, options->isa, error))
        return false;
    TraceInfo info = describe(source, options);
    TraceWriter *writer = trace_create(to, &info, error);
    while (writer && trace_write(writer, batch.rows, batch.labels, batch.count, error)) {
        if (batch.count < BATCH_ROWS) {
            if (!trace_set_ending(writer, &source->info.ending, error))
                break;
            trace_say_warnings(&source->info.ending, options->notes);
            return trace_finish(writer, source->info.symbols, source->info.symbol_count, error);
        }
        if (options->progress)
            options->progress(stream_progress(source->stream));
        if (!read_batch(source, &batch, error))
            break;
    }
    trace_abandon(writer);
    return false;
}

bool import_trace(const char *from, const char *to, const ImportOptions *options, Error *error) {
    Stream *stream = stream_open(from, error);
    RowSource *source =
        stream ? row_source_from(stream, options->format, options->isa, options->notes, error)
               : NULL;
    bool ok = source && copy_rows(source, to, options, error);
    row_source_close(source);
    return ok;
}
