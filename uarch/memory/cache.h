/* The tags of an LRU cache of any associativity and any number of sets. It has no clock. */
#pragma once
#include "base/error.h"

#include <stdint.h>

/* A way holds a line's number above these flags, or 0. */
enum { WAY_VALID = 1, WAY_DIRTY = 2, WAY_PREFETCHED = 16, WAY_FLAGS = 31, WAY_SHIFT = 5 };

/* Two more hold the Level from which a wrong path or a prefetcher brought the line, until the right
 * path uses it. */
enum { WAY_GUESS_SHIFT = 2, WAY_GUESSED = 3 << WAY_GUESS_SHIFT };

enum { CACHE_MISS = -1 };

typedef struct Cache {
    uint64_t *ways;    /* each set's, the most recently used first */
    uint32_t *evicted; /* the low bits of the way that each set last evicted */
    uint32_t sets;
    int assoc;
    bool power_of_two;
} Cache;

bool cache_init(Cache *cache, int lines, int assoc, Error *error);
void cache_release(Cache *cache);

static inline uint64_t cache_index(const Cache *cache, uint64_t line) {
    return __builtin_expect(cache->power_of_two, 1) ? line & (cache->sets - 1) : line % cache->sets;
}

static inline uint64_t *cache_set(const Cache *cache, uint64_t line) {
    return cache->ways + cache_index(cache, line) * (uint64_t)cache->assoc;
}

static inline bool way_holds(uint64_t way, uint64_t line) {
    return (way & ~(uint64_t)(WAY_FLAGS - WAY_VALID)) == (line << WAY_SHIFT | WAY_VALID);
}

/* Whether this is the first use of a line that a prefetcher brought. */
static inline bool way_claim_prefetch(uint64_t *way) {
    bool prefetched = *way & WAY_PREFETCHED;
    *way &= ~(uint64_t)WAY_PREFETCHED;
    return prefetched;
}

/* Moves the line to the front of its set and returns how far back it was, or CACHE_MISS. */
static inline int cache_touch(const Cache *cache, uint64_t *set, uint64_t line) {
    if (way_holds(set[0], line))
        return 0;
    for (int depth = 1; depth < cache->assoc; depth++) {
        uint64_t way = set[depth];
        if (!way_holds(way, line))
            continue;
        for (int i = 0; i <= depth; i++) {
            uint64_t displaced = set[i];
            set[i] = way;
            way = displaced;
        }
        return depth;
    }
    return CACHE_MISS;
}

/* Puts an absent line at the front of its set, and returns the way that it evicts. */
uint64_t cache_insert(const Cache *cache, uint64_t *set, uint64_t line, unsigned flags);

/* How near a lookup that gave `depth` came to going the other way: 0 to 128 for a hit, by its age,
 * and 255 for a miss of the line that its set evicted last. */
uint8_t cache_margin(const Cache *cache, uint64_t line, int depth);

/* Leaves the order of use alone. */
bool cache_holds(const Cache *cache, uint64_t line);

/* Returns whether the line was there. */
bool cache_invalidate(const Cache *cache, uint64_t line);

/* Touches the line, or inserts it and returns false. */
bool cache_access(const Cache *cache, uint64_t line);

/* Puts the line at the front of its set with these flags added, whether or not it was there. It
 * makes no test that the host could mispredict, which suits lines that come in no useful order. */
static inline void cache_refresh(const Cache *cache, uint64_t line, unsigned flags) {
    uint64_t *set = cache_set(cache, line);
    uint64_t front = line << WAY_SHIFT | WAY_VALID | flags, carried = 0, found = 0;
    for (int i = 0; i < cache->assoc; i++) {
        uint64_t way = set[i], here = -(uint64_t)way_holds(way, line);
        set[i] = (way & found) | (carried & ~found);
        carried = way;
        front |= way & here;
        found |= here;
    }
    set[0] = front;
}
