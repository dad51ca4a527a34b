#include "functrace/format/source_rows.h"

bool row_of_raw(SiteTable *sites, Isa isa, const RawRow *raw, Row *row, Error *error) {
    Encoding encoding = raw_row_encoding(isa, raw);
    *row = (Row){.site = sites_intern_encoding(sites, isa, raw->pc, &encoding, error),
                 .addr = raw->addr,
                 .size = raw->size,
                 .size2 = raw->size2,
                 .addr2 = raw->addr2};
    return row->site;
}

static bool hold_next(SourceRows *from, Error *error) {
    RowSource *source = from->source;
    RawRow raw = {0};
    if (!source->next(source, &raw, &from->held_label, &from->holding, error))
        return false;
    if (!from->holding ||
        row_of_raw(from->sites, trace_encoding_isa(&source->info), &raw, &from->held, error))
        return true;
    error_prefix(error, "%s", stream_name(source->stream));
    return false;
}

bool source_rows_start(SourceRows *from, Error *error) {
    return hold_next(from, error) &&
           (from->holding ||
            FAIL(error, "%s: there are no instructions in it", stream_name(from->source->stream)));
}

bool source_rows_read(SourceRows *from, Row *rows, Label *labels, size_t most, size_t *count,
                      Error *error) {
    for (*count = 0; from->holding && *count < most; ++*count) {
        Row *row = &rows[*count];
        *row = from->held;
        if (labels)
            labels[*count] = from->held_label;
        if (!hold_next(from, error))
            return false;
        row->taken = from->holding && from->held.site->pc != site_fall_through(row->site);
    }
    return true;
}
