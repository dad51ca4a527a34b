/* Cuts a labelled trace into windows, running the feature builder and the core over it. */
#pragma once
#include "functrace/format/trace.h"
#include "transfer/data/window.h"

typedef struct Windower Windower;

/* `design` is NULL to leave the outcomes zero. If `core_teaches`, they are also the targets. */
Windower *windower_open(const char *path, const Design *design, bool core_teaches, bool observes,
                        Error *error);
void windower_close(Windower *windower);

/* The next window, valid until the next call, with count 0 at the end; NULL on failure. */
const Window *windower_next(Windower *windower, Error *error);

/* Sets the source's CPI and totals, from the rows so far. */
void windower_describe(const Windower *windower, Source *source);

/* Equal for windows that the network cannot tell apart and that have the same targets. */
uint64_t window_hash(const Window *window);
