/* Each key holds the stamp of its last touch, and a bitmap marks the stamps that are held. A
 * distance is the count of marks after a stamp, which two levels of sums make short. */
#include "features/behaviour/reuse.h"

#include <stdlib.h>
#include <string.h>

enum { WAYS = 8, STAMPS_TO_A_KEY = 4, WORD = 64, FAN = 32 };

typedef struct Set {
    uint32_t tags[WAYS], stamps[WAYS]; /* stamp 0 is a free way */
} Set;

struct Reuse {
    int set_bits;
    uint32_t now, limit; /* the next stamp, and the first that has no mark */
    uint64_t last_key;
    Set *sets;
    uint64_t *marks;
    uint32_t *in_word, *in_block, *in_region; /* marks in WORD stamps, FAN words and FAN blocks */
};

Reuse *reuse_create(int bits, Error *error) {
    Reuse *reuse = allocate(1, sizeof *reuse, error);
    if (!reuse)
        return NULL;
    *reuse = (Reuse){.set_bits = bits - 3, .now = 1, .limit = (uint32_t)STAMPS_TO_A_KEY << bits};
    size_t words = reuse->limit / WORD, blocks = words / FAN;
    if (!(reuse->sets = allocate((size_t)1 << reuse->set_bits, sizeof(Set), error)) ||
        !(reuse->marks = allocate(words, sizeof(uint64_t), error)) ||
        !(reuse->in_word = allocate(words + blocks + blocks / FAN + 1, sizeof(uint32_t), error))) {
        reuse_free(reuse);
        return NULL;
    }
    reuse->in_block = reuse->in_word + words;
    reuse->in_region = reuse->in_block + blocks;
    return reuse;
}

void reuse_free(Reuse *reuse) {
    if (!reuse)
        return;
    free(reuse->sets);
    free(reuse->marks);
    free(reuse->in_word);
    free(reuse);
}

static inline void flip_mark(Reuse *reuse, uint32_t stamp, int change) {
    reuse->marks[stamp / WORD] ^= (uint64_t)1 << stamp % WORD;
    reuse->in_word[stamp / WORD] += (uint32_t)change;
    reuse->in_block[stamp / (WORD * FAN)] += (uint32_t)change;
    reuse->in_region[stamp / (WORD * FAN * FAN)] += (uint32_t)change;
}

static inline uint32_t sum_after(const uint32_t *counts, uint32_t at, uint32_t last) {
    uint32_t sum = 0;
    while (at < last)
        sum += counts[++at];
    return sum;
}

static inline uint32_t marks_after(const Reuse *reuse, uint32_t stamp) {
    uint32_t at = stamp / WORD, last = (reuse->now - 1) / WORD;
    uint32_t count = (uint32_t)__builtin_popcountll(reuse->marks[at] >> stamp % WORD >> 1);
    if (last - at < FAN)
        return count + sum_after(reuse->in_word, at, last);
    count += sum_after(reuse->in_word, at, at | (FAN - 1));
    at /= FAN, last /= FAN;
    if (last - at < FAN)
        return count + sum_after(reuse->in_block, at, last);
    return count + sum_after(reuse->in_block, at, at | (FAN - 1)) +
           sum_after(reuse->in_region, at / FAN, last / FAN);
}

/* Closes the gaps between the stamps, which keep their order. */
static void renumber(Reuse *reuse) {
    size_t words = reuse->limit / WORD, blocks = words / FAN;
    uint32_t held = 0;
    for (size_t i = 0; i < words; i++) {
        uint32_t here = reuse->in_word[i];
        reuse->in_word[i] = held;
        held += here;
    }
    for (Set *set = reuse->sets; set < reuse->sets + ((size_t)1 << reuse->set_bits); set++)
        for (uint32_t *stamp = set->stamps; stamp < set->stamps + WAYS; stamp++) {
            uint64_t up_to_it = reuse->marks[*stamp / WORD] << (WORD - 1 - *stamp % WORD);
            *stamp = reuse->in_word[*stamp / WORD] + (uint32_t)__builtin_popcountll(up_to_it);
        }
    memset(reuse->marks, 0, words * sizeof(uint64_t));
    memset(reuse->in_word, 0, (words + blocks + blocks / FAN + 1) * sizeof(uint32_t));
    for (reuse->now = 1; reuse->now <= held; reuse->now++)
        flip_mark(reuse, reuse->now, 1);
}

static inline Set *set_of(const Reuse *reuse, uint64_t key, uint32_t *tag) {
    /* Neighbours stay neighbours, for the host's own prefetcher. */
    uint64_t hash = (key >> 6) * 0x9e3779b97f4a7c15U;
    *tag = (uint32_t)(hash >> 16) << 6 | (uint32_t)(key & 63) | 1U << 31;
    return &reuse->sets[((hash >> 44) + key) & (((size_t)1 << reuse->set_bits) - 1)];
}

static inline int way_of(const Set *set, uint32_t tag) {
    int way = 0;
    while (way < WAYS && set->tags[way] != tag)
        way++;
    return way;
}

static int oldest_way(const Set *set) {
    int oldest = 0;
    for (int way = 1; way < WAYS; way++)
        oldest = set->stamps[way] < set->stamps[oldest] ? way : oldest;
    return oldest;
}

uint32_t reuse_touch(Reuse *reuse, uint64_t key) {
    if (key == reuse->last_key && reuse->now > 1)
        return 0;
    reuse->last_key = key;
    if (reuse->now == reuse->limit)
        renumber(reuse);
    uint32_t tag, distance = REUSE_NEVER;
    Set *set = set_of(reuse, key, &tag);
    int way = way_of(set, tag);
    if (way < WAYS)
        distance = marks_after(reuse, set->stamps[way]);
    else
        set->tags[way = oldest_way(set)] = tag;
    if (set->stamps[way])
        flip_mark(reuse, set->stamps[way], -1);
    flip_mark(reuse, set->stamps[way] = reuse->now++, 1);
    return distance;
}

uint32_t reuse_peek(const Reuse *reuse, uint64_t key) {
    uint32_t tag;
    const Set *set = set_of(reuse, key, &tag);
    int way = way_of(set, tag);
    return way < WAYS ? marks_after(reuse, set->stamps[way]) : REUSE_NEVER;
}
