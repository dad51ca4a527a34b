/* Finds the ids of items by their hashes. The items stay with the caller, who compares them:
 *
 *     for (uint32_t id, step = 0; hash_index_next(&index, hash, &step, &id);)
 *         if (items[id] is the one) ...
 */
#pragma once
#include "base/error.h"

#include <stdint.h>

typedef struct HashSlot {
    uint32_t hash, id_plus_one;
} HashSlot;

/* Zero is an empty index. */
typedef struct HashIndex {
    HashSlot *slots;
    uint32_t capacity, count;
} HashIndex;

static inline bool hash_index_next(const HashIndex *index, uint32_t hash, uint32_t *step,
                                   uint32_t *id) {
    while (index->capacity) {
        HashSlot slot = index->slots[(hash + (*step)++) & (index->capacity - 1)];
        if (!slot.id_plus_one)
            break;
        if (slot.hash == hash) {
            *id = slot.id_plus_one - 1;
            return true;
        }
    }
    return false;
}

/* Ids count up from 0 in the order of adding. */
bool hash_index_add(HashIndex *index, uint32_t hash, Error *error);
void hash_index_clear(HashIndex *index); /* frees it */
