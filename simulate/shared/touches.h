/* A stretch of a trace, cut down to what leaves any LRU cache in the same state: the last touch of
 * each line, in order. core_touch replays it. */
#pragma once
#include "base/buffer.h"
#include "uarch/design/design.h"
#include "uarch/memory/frames.h"
#include "uarch/warm_list.h"

typedef struct KeptTouches {
    uint64_t *list; /* for free() */
    size_t firsts;  /* it starts with those that were given new frames, which fixes their order */
    size_t count;
} KeptTouches;

/* So many of the last leave the design's caches as all of them would. */
size_t touches_that_fill(const Design *design);

/* Zero but for the first two members is an empty one. */
typedef struct TouchLog {
    size_t most_lines; /* older ones are dropped */
    Frames frames;     /* run_pages must be set */
    Buffer firsts, touches;
    size_t compacted;
} TouchLog;

bool touch_log_add(TouchLog *log, const WarmList *list, Error *error);

/* Takes what was added since the last call. */
bool touch_log_take(TouchLog *log, KeptTouches *touches, Error *error);
void touch_log_free(TouchLog *log);
