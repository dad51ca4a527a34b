/* A file that appears whole or not at all: written without a name, then renamed over its target.
 * A symbolic link is followed. A device, a pipe and "-" (standard output) are written directly,
 * and may not be seekable. */
#pragma once
#include "base/error.h"

#include <stdio.h>

typedef struct Output Output;

Output *output_open(const char *path, Error *error);
FILE *output_file(Output *output);

/* Flushes, syncs and renames. Reports any earlier failed write. Frees `output` either way. */
bool output_commit(Output *output, Error *error);

/* Removes the temporary file and frees `output`, which may be NULL. */
void output_abandon(Output *output);

/* A whole output at once: from memory, or from all of a seekable file. */
bool output_write_all(const char *path, const void *bytes, size_t size, Error *error);
bool output_copy(const char *path, int descriptor, Error *error);

/* False, with the cause in errno, if this or any earlier write to `file` failed. */
bool output_flush(FILE *file);
