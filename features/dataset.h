/* A trace's features and labels as HDF5, for other tools: docs/model.md. */
#pragma once
#include "features/features.h"
#include "functrace/format/trace.h"
#include "uarch/design/design.h"

enum { DATASET_FORMAT_VERSION = 1 };

/* Writes the next `count` rows, or those that there are, and tells how many. `design` is read only
 * if the features include the design context. */
bool dataset_write(TraceReader *reader, unsigned features, const Design *design, uint64_t *count,
                   const char *path, Error *error);
