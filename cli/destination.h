/* Checks on where a command is to write, made before its work so that none is wasted. */
#pragma once
#include "base/error.h"

#include <stdio.h>

/* Whether it is "-". `path` may be NULL. */
bool destination_is_stdout(const char *path);

/* Refuses a path that would replace one of the inputs, of which any may be NULL. */
bool destination_spares(const char *path, const char *const *inputs, size_t count, Error *error);

/* Refuses a path that cannot be written. It leaves no file. */
bool destination_writable(const char *path, Error *error);

/* Refuses "-" if standard output is a terminal. */
bool destination_takes_binary(const char *path, Error *error);

/* Refuses a name, such as plot.png, that promises what --report does not write. */
bool destination_takes_report(const char *path, Error *error);

/* Whether two paths name one file, which need not exist yet. Either may be NULL. */
bool destinations_coincide(const char *first, const char *second);

/* Where a command prints its summary: standard error if its file goes to standard output. */
FILE *destination_summary_file(const char *path);
