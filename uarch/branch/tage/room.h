/* Tables whose sizes a design chooses lie after the structs that own them, in one block. An owner
 * holds a table's distance from itself, so the block can be copied as bytes. */
#pragma once
#include "base/util.h"

#include <stddef.h>
#include <stdint.h>

typedef struct Room {
    const void *start;
    size_t used;
} Room;

static inline size_t room_take(Room *room, const void *owner, size_t bytes) {
    size_t distance = room->used - (size_t)((const char *)owner - (const char *)room->start);
    room->used += ROUND_UP(bytes, sizeof(uint64_t));
    return distance;
}

static inline void *table_at(const void *owner, size_t distance) {
    return (char *)owner + distance;
}
