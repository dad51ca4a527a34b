/* Where tao's own files are, in a build tree or installed. */
#pragma once
#include "base/error.h"

typedef struct Path {
    char text[4096];
} Path;

/* Fails if the result does not fit. */
bool path_format(Path *path, Error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* True if both exist and are one regular file: an output that would replace its own input. */
bool path_same_file(const char *first, const char *second);

/* Fails in that case. */
bool path_spares_input(const char *output, const char *input, Error *error);

/* A shipped file or folder, such as "models/any.h5", "configs" or "examples/kernels".
 * Fails unless it exists. Files that the build makes, like the QEMU plugin, are found too. */
bool path_shipped(const char *relative, Path *path, Error *error);

/* The user's model store, $XDG_DATA_HOME/tao. It need not exist unless `create` is set. */
bool path_user_store(bool create, Path *path, Error *error);

/* The user's cache, $XDG_CACHE_HOME/tao, which is made if need be. */
bool path_user_cache(Path *path, Error *error);

/* $TMPDIR, or else /tmp. */
const char *path_temporary_folder(void);
