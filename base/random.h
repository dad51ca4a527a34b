/* A seeded generator (SplitMix64). Its whole state is one word, so checkpoints can hold it. */
#pragma once
#include <math.h>
#include <stdint.h>

typedef struct Random {
    uint64_t state;
} Random;

static inline uint64_t hash_mix(uint64_t x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
    x = (x ^ x >> 27) * 0x94d049bb133111ebU;
    return x ^ x >> 31;
}

static inline uint64_t random_next(Random *random) {
    return hash_mix(random->state += 0x9e3779b97f4a7c15U);
}

/* In [0, 1). */
static inline double random_uniform(Random *random) {
    return (double)(random_next(random) >> 11) * 0x1p-53;
}

/* In [0, limit). */
static inline uint64_t random_below(Random *random, uint64_t limit) {
    return (uint64_t)(random_uniform(random) * (double)limit);
}

static inline double random_normal(Random *random) {
    double radius = sqrt(-2 * log(1 - random_uniform(random)));
    return radius * cos(2 * M_PI * random_uniform(random));
}
