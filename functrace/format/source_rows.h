/* Decodes the rows of a RowSource. */
#pragma once
#include "functrace/format/row_source.h"
#include "functrace/sites.h"

/* A row is held back until the next one shows whether it was taken. */
typedef struct SourceRows {
    RowSource *source;
    SiteTable *sites;
    bool holding;
    Row held;
    Label held_label;
} SourceRows;

/* Reads the first row, after which the source's description is complete. */
bool source_rows_start(SourceRows *from, Error *error);

/* `count` is less than `most` only at the end. `labels` may be NULL. */
bool source_rows_read(SourceRows *from, Row *rows, Label *labels, size_t most, size_t *count,
                      Error *error);

/* Leaves `taken` false. */
bool row_of_raw(SiteTable *sites, Isa isa, const RawRow *raw, Row *row, Error *error);
