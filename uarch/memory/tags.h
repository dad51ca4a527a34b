/* The lines that one level holds, with their states and their replacement policy. */
#pragma once
#include "base/error.h"
#include "uarch/memory/events.h"
#include "uarch/memory/packet.h"
#include "uarch/replacement/policy.h"

enum { BLOCK_READABLE = 1, BLOCK_WRITABLE = 2, BLOCK_DIRTY = 4 };

typedef struct Block {
    Tick ready; /* when its data will have arrived */
    uint8_t state;
    uint8_t prefetcher; /* its number plus 1, until the line is used */
    uint8_t origin;     /* its LineSource, until the right path uses it */
} Block;

/* A way of a set, counted over all sets. */
typedef int32_t Place;

enum { NOWHERE = -1 };

typedef struct Tags {
    uint32_t *keys;  /* a line plus 1, or 0 */
    uint64_t *ranks; /* the policy's */
    Block *blocks;
    uint32_t *evicted; /* the key that each set last evicted */
    uint32_t sets;
    bool power_of_two, lru;
    float margin_scale; /* from the age of an LRU line to its margin */
    const Policy *policy;
    PolicyState state;
    int32_t values[MAX_PLUGIN_PARAMETERS];
} Tags;

bool tags_init(Tags *tags, int lines, int ways, const PluginChoice *policy, Error *error);
void tags_release(Tags *tags);

static inline uint32_t tags_set(const Tags *tags, LineNumber line) {
    return RARELY(!tags->power_of_two) ? line % tags->sets : line & (tags->sets - 1);
}

static inline Place tags_first(const Tags *tags, LineNumber line) {
    return (Place)tags_set(tags, line) * tags->state.ways;
}

static inline Place tags_find(const Tags *tags, LineNumber line) {
    Place first = tags_first(tags, line);
    for (Place place = first; place < first + tags->state.ways; place++)
        if (tags->keys[place] == line + 1)
            return place;
    return NOWHERE;
}

static inline LineNumber tags_line(const Tags *tags, Place place) {
    return tags->keys[place] - 1;
}

void tags_touch_by_policy(Tags *tags, LineNumber line, Place place);

/* Returns how near an LRU line was to eviction, from 0 to 128: its age as a share of the age at
 * which lines have lately been evicted, which unlike its depth needs no look at the other ways. */
static inline uint8_t tags_touch(Tags *tags, LineNumber line, Place place) {
    if (!tags->lru) {
        tags_touch_by_policy(tags, line, place);
        return 0;
    }
    float margin = (float)(int64_t)(tags->state.clock - tags->ranks[place]) * tags->margin_scale;
    tags->ranks[place] = ++tags->state.clock;
    return (uint8_t)(margin < 128 ? margin : 128);
}

static inline uint8_t tags_miss_margin(const Tags *tags, LineNumber line) {
    return tags->evicted[tags_set(tags, line)] == line + 1 ? 255 : 0;
}

/* Where an absent line is to go. Whatever is there must be invalidated before tags_insert. */
Place tags_victim(Tags *tags, LineNumber line);
void tags_insert(Tags *tags, LineNumber line, Place place);
void tags_invalidate(Tags *tags, Place place);
