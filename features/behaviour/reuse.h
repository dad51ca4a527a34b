/* Reuse distance: how many other keys were touched since a key last was. It is the depth in an LRU
 * stack, so a fully associative cache of any size hits when it is less than that size. */
#pragma once
#include "base/error.h"

#include <stdint.h>

static const uint32_t REUSE_NEVER = UINT32_MAX;

typedef struct Reuse Reuse;

/* Remembers about 2^bits keys, from 2^10 to 2^20, in under 10 bytes each. Distances are exact while
 * it holds a small part of that; then old keys are forgotten, and are new when they come again. */
Reuse *reuse_create(int bits, Error *error);
void reuse_free(Reuse *reuse);

uint32_t reuse_touch(Reuse *reuse, uint64_t key);

/* The same without touching it. */
uint32_t reuse_peek(const Reuse *reuse, uint64_t key);
