/* Small HDF5 files, held in memory whole. Every part carries a checksum, and nothing that a file
 * says can make tao open another. Safe from any thread: an open file holds the library's lock. */
#pragma once
#include "base/error.h"

#include <stdint.h>

enum { H5_MAX_BYTES = 64 << 20 };

typedef struct H5File H5File;

/* Both remember their first failure, and then do nothing until h5_save or h5_close reports it. */
H5File *h5_create(Error *error);
H5File *h5_open(const char *path, Error *error);

/* Both free the file. */
bool h5_save(H5File *file, const char *path, Error *error);
bool h5_close(H5File *file, Error *error);

/* For the caller's own objections. */
void h5_refuse(H5File *file, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool h5_failed(const H5File *file);

/* Each of these writes to a created file and reads from an opened one, so that one function can
 * describe a format in both directions. Scalars and texts are attributes of the root. */
bool h5_is_reading(const H5File *file);
bool h5_has(const H5File *file, const char *name); /* an attribute; true when writing */
void h5_integer(H5File *file, const char *name, int64_t *value);
void h5_real(H5File *file, const char *name, double *value);
void h5_text(H5File *file, const char *name, char *text, size_t capacity);
void h5_floats(H5File *file, const char *name, size_t rows, size_t columns, float *values);
void h5_bytes(H5File *file, const char *name, size_t count, uint8_t *values);

/* The attributes `format` and `format_version`. Refuses another kind, or a later version.
 * Returns the file's version. */
int64_t h5_format(H5File *file, const char *kind, int64_t version);

/* For other users of the library: serialises it and silences its error stack. */
void h5_lock(void);
void h5_unlock(void);

/* From now on, leaves HDF5's settings and its exit handler as the embedding program has them. */
void h5_share_with_host(void);

/* A scalar. `root` and `type` are the library's hid_t. */
bool h5_write_attribute(int64_t root, const char *name, int64_t type, const void *value);
