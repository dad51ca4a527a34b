/* An HDF5 file of columns that grow row by row, in constant memory. It is built in the temporary
 * folder and then copied to its place. */
#pragma once
#include "base/error.h"

#include <stdint.h>

enum { H5_MAX_COLUMNS = 64, H5_CHUNK_ROWS = 8192 };

typedef struct H5Column {
    const char *name;
    size_t width;      /* values in a row */
    size_t value_size; /* 1, 2, 4 or 8 bytes */
    bool is_signed;
} H5Column;

typedef struct H5Columns H5Columns;

/* `texts` are the root's attributes, as name, value, ..., NULL. It holds h5_lock until the end. */
H5Columns *h5_columns_create(const H5Column *columns, size_t count, int64_t format_version,
                             const char *const *texts, Error *error);

bool h5_columns_append(H5Columns *file, size_t column, const void *values, size_t rows,
                       Error *error);

/* Frees the file. With no `path` it only does that. */
bool h5_columns_finish(H5Columns *file, const char *path, Error *error);
