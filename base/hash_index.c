#include "base/hash_index.h"

#include <stdlib.h>

static void place(HashIndex *index, HashSlot slot) {
    uint32_t mask = index->capacity - 1;
    uint32_t at = slot.hash & mask;
    while (index->slots[at].id_plus_one)
        at = (at + 1) & mask;
    index->slots[at] = slot;
}

static bool grow(HashIndex *index, Error *error) {
    HashIndex larger = {NULL, index->capacity ? index->capacity * 2 : 1024, index->count};
    larger.slots = allocate(larger.capacity, sizeof *larger.slots, error);
    if (!larger.slots)
        return false;
    for (uint32_t i = 0; i < index->capacity; i++)
        if (index->slots[i].id_plus_one)
            place(&larger, index->slots[i]);
    free(index->slots);
    *index = larger;
    return true;
}

bool hash_index_add(HashIndex *index, uint32_t hash, Error *error) {
    if (index->count >= index->capacity / 2 && !grow(index, error))
        return false;
    place(index, (HashSlot){hash, ++index->count});
    return true;
}

void hash_index_clear(HashIndex *index) {
    free(index->slots);
    *index = (HashIndex){0};
}
