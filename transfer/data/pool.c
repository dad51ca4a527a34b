#include "transfer/data/pool.h"

bool pool_fill(WindowPool *pool, const Examples *examples, int design, bool held_out,
               Error *error) {
    *pool = (WindowPool){allocate(examples->window_count, sizeof(Window *), error), 0};
    if (!pool->windows)
        return false;
    for (const Window *w = examples->windows; w < examples->windows + examples->window_count; w++)
        if (w->count && w->held_out == held_out &&
            (design == EVERY_DESIGN || w->source->design == design))
            for (uint32_t copy = 0; copy < w->weight; copy++)
                pool->windows[pool->count++] = w;
    return true;
}
