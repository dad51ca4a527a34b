/* The misses of many LRU caches from one pass (Mattson, Gecsei, Slutz and Traiger, 1970). Caches
 * with the same number of sets share one stack per set: an access misses in those that have no
 * more ways than its depth in the stack. */
#pragma once
#include "uarch/design/design.h"
#include "uarch/memory/cache.h"

enum { MAX_STACKS = 64 };

typedef struct DepthStack {
    Cache lines; /* as deep as the most ways */
    int least_ways;
    uint64_t *at_depth; /* accesses by depth; the last is those that were deeper, or new */
} DepthStack;

/* Zero is an empty one. */
typedef struct StackDepths {
    size_t count;
    DepthStack stacks[MAX_STACKS];
} StackDepths;

/* Call for every shape before the first access. Past MAX_STACKS set counts, a shape is answered for
 * by the stack with the nearest. */
bool stack_depths_add(StackDepths *depths, CacheShape shape, Error *error);
void stack_depths_free(StackDepths *depths);

/* Returns whether any of the shapes misses. */
bool stack_depths_access(StackDepths *depths, uint64_t line);

uint64_t stack_depths_misses(const StackDepths *depths, CacheShape shape);
