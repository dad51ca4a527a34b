/* Where tao's own files are, in a build tree or installed. */
#pragma once
#include "base/error.h"

typedef struct Path {
    char text[4096];
} Path;

/* A shipped file or folder, such as "models/B.h5", "configs" or "examples/kernels". */
bool path_shipped(const char *relative, Path *path, Error *error);

/* The user's model store, $XDG_DATA_HOME/tao. It need not exist unless `create` is set. */
bool path_user_store(bool create, Path *path, Error *error);
