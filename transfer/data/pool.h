/* Windows to draw from. Each appears as often as it occurred. */
#pragma once
#include "transfer/data/examples.h"

enum { EVERY_DESIGN = -1 };

typedef struct WindowPool {
    const Window **windows; /* for free() */
    size_t count;
} WindowPool;

/* Those of one design, or of all, that are held out or are not. There may be none. */
bool pool_fill(WindowPool *pool, const Examples *examples, int design, bool held_out, Error *error);
