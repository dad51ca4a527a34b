#include "uarch/memory/cache.h"

#include <stdlib.h>
#include <string.h>

bool cache_init(Cache *cache, int lines, int assoc, Error *error) {
    if (assoc < 1 || lines < assoc)
        return FAIL(error, "%d entries do not make a set of %d ways", lines, assoc);
    cache->sets = (uint32_t)(lines / assoc);
    cache->assoc = assoc;
    cache->power_of_two = !(cache->sets & (cache->sets - 1));
    cache->ways = allocate((size_t)cache->sets * (size_t)assoc, sizeof *cache->ways, error);
    cache->evicted = cache->ways ? allocate(cache->sets, sizeof *cache->evicted, error) : NULL;
    return cache->evicted != NULL;
}

void cache_release(Cache *cache) {
    free(cache->ways);
    free(cache->evicted);
    *cache = (Cache){0};
}

uint64_t cache_insert(const Cache *cache, uint64_t *set, uint64_t line, unsigned flags) {
    uint64_t way = line << WAY_SHIFT | WAY_VALID | flags;
    for (int i = 0; i < cache->assoc; i++) {
        uint64_t displaced = set[i];
        set[i] = way;
        way = displaced;
    }
    cache->evicted[cache_index(cache, line)] = (uint32_t)way;
    return way;
}

uint8_t cache_margin(const Cache *cache, uint64_t line, int depth) {
    if (depth != CACHE_MISS)
        return depth ? (uint8_t)(128 * depth / (cache->assoc - 1)) : 0;
    uint32_t evicted = cache->evicted[cache_index(cache, line)];
    return way_holds(evicted, line & UINT32_MAX >> WAY_SHIFT) ? 255 : 0;
}

bool cache_holds(const Cache *cache, uint64_t line) {
    const uint64_t *set = cache_set(cache, line);
    for (int depth = 0; depth < cache->assoc; depth++)
        if (way_holds(set[depth], line))
            return true;
    return false;
}

bool cache_invalidate(const Cache *cache, uint64_t line) {
    uint64_t *set = cache_set(cache, line);
    if (cache_touch(cache, set, line) == CACHE_MISS)
        return false;
    memmove(set, set + 1, (size_t)(cache->assoc - 1) * sizeof *set);
    set[cache->assoc - 1] = 0;
    return true;
}

bool cache_access(const Cache *cache, uint64_t line) {
    uint64_t *set = cache_set(cache, line);
    if (cache_touch(cache, set, line) != CACHE_MISS)
        return true;
    cache_insert(cache, set, line, 0);
    return false;
}
