/* The lines that one level holds, with their states and their replacement policy. */
#pragma once
#include "base/error.h"
#include "uarch/memory/events.h"
#include "uarch/memory/packet.h"
#include "uarch/replacement/policy.h"

enum { BLOCK_READABLE = 1, BLOCK_WRITABLE = 2, BLOCK_DIRTY = 4 };

typedef struct Block {
    Tick ready; /* when its data will have arrived */
    LineNumber line;
    int32_t next; /* in its chain of the hash table */
    bool valid;
    uint8_t state;
    uint8_t prefetcher; /* its number plus 1, until the line is used */
    uint8_t origin;     /* its LineSource, until the right path uses it */
} Block;

/* A way of a set, counted over all sets. */
typedef int32_t Place;

enum { NOWHERE = -1 };

typedef struct Tags {
    /* A hash table finds a line in about one step, where a search of its set would take many. Its
     * links are places plus 1, so that zeroed memory is an empty table. */
    int32_t *heads;
    uint32_t head_mask;
    uint64_t *ranks; /* the policy's */
    Block *blocks;
    uint32_t *evicted; /* the line that each set last evicted, plus 1 */
    uint32_t *filled;  /* ways of each set */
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
    Place place = tags->heads[line & tags->head_mask] - 1;
    while (place != NOWHERE && tags->blocks[place].line != line)
        place = tags->blocks[place].next - 1;
    return place;
}

/* A large level's tags miss in the host's caches, so they are asked for ahead of a lookup. */
ALWAYS_INLINE void tags_expect(const Tags *tags, LineNumber line) {
    int32_t head = tags->heads[line & tags->head_mask];
    __builtin_prefetch(&tags->blocks[head - (head > 0)]);
    __builtin_prefetch(&tags->ranks[tags_first(tags, line)]);
    __builtin_prefetch(&tags->ranks[tags_first(tags, line) + tags->state.ways - 1]);
}

static inline LineNumber tags_line(const Tags *tags, Place place) {
    return tags->blocks[place].line;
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
