/* Delimited tables as people save them: any encoding that base/text.h takes; commas, semicolons,
 * tabs or bars; quotes; blank rows; # comments; titles above the header. Streams its rows. */
#pragma once
#include "base/stream.h"

#include <stdio.h>

enum { TABLE_MAX_COLUMNS = 4096, TABLE_MAX_QUOTED = 1 << 16, NO_COLUMN = -1 };

typedef struct Table Table;

/* The header is the first row that has every name in `required`, which ends in NULL. A name may
 * list aliases, "addr|address". Case, spaces, '_' and '-' are ignored. */
Table *table_open(const char *path, const char *const *required, Error *error);
Table *table_from_stream(Stream *stream, const char *const *required, Error *error); /* takes it */
void table_close(Table *table);

/* Sets `column`, to NO_COLUMN if there is none. Fails if two columns have the name. */
bool table_find(const Table *table, const char *name, int *column, Error *error);

/* Moves to the next row that is not blank; `more` is false at the end. */
bool table_next(Table *table, bool *more, Error *error);

/* The row's cells, one for each column: trimmed, unquoted UTF-8, valid until table_next. */
const char *const *table_cells(const Table *table);
const char *table_cell(const Table *table, int column); /* "" for NO_COLUMN */

/* A number. Takes a decimal comma and grouped thousands, but refuses what could be either, unless
 * the first rows show which the table uses. */
bool table_real(const Table *table, int column, double *value, Error *error);

/* Puts "FILE: line N, column NAME: " before the error's cause. Returns false. */
bool table_blame(const Table *table, int column, Error *error);
const Stream *table_stream(const Table *table);

/* Writes one CSV cell, quoted if need be, so that no spreadsheet takes it for a formula. */
void csv_write_text(FILE *file, const char *text);
