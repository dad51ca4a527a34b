/* A file that appears whole or not at all: written beside its target, then renamed. */
#pragma once
#include "base/error.h"

#include <stdio.h>

typedef struct Output Output;

Output *output_open(const char *path, Error *error);
FILE *output_file(Output *output);

/* Flushes, syncs and renames. Frees `output` whether or not it succeeds. */
bool output_commit(Output *output, Error *error);

/* Removes the temporary file and frees `output`, which may be NULL. */
void output_abandon(Output *output);

bool output_write_all(const char *path, const void *bytes, size_t size, Error *error);
