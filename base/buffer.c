#include "base/buffer.h"

#include <stdlib.h>
#include <string.h>

bool buffer_grow(Buffer *buffer, size_t more, Error *error) {
    if (more > SIZE_MAX / 4 - buffer->size)
        return FAIL(error, "out of memory");
    size_t capacity = (buffer->size + more) / 2 * 3 + 256;
    void *data = realloc(buffer->data, capacity);
    if (!data)
        return FAIL(error, "out of memory");
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

bool buffer_append(Buffer *buffer, const void *bytes, size_t size, Error *error) {
    void *room = buffer_reserve(buffer, size, error);
    if (!room)
        return false;
    if (bytes)
        memcpy(room, bytes, size);
    else
        memset(room, 0, size);
    buffer->size += size;
    return true;
}
