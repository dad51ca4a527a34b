/* Cuts a labelled trace into windows, running the feature builder and the core over it. */
#pragma once
#include "transfer/window.h"
#include "functrace/trace.h"

typedef struct Cutter Cutter;

/* `design` is NULL to leave the outcomes zero. */
Cutter *cutter_open(const char *path, const Design *design, Error *error);
void cutter_close(Cutter *cutter);

/* The next window, valid until the next call, with count 0 at the end; NULL on failure. */
const Window *cutter_next(Cutter *cutter, Error *error);

/* Of the rows so far. */
double cutter_cpi(const Cutter *cutter);

/* Equal for windows that the network cannot tell apart and that have the same targets. */
uint64_t window_hash(const Window *window);
