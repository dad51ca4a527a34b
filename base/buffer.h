/* Arrays that grow. */
#pragma once
#include "base/error.h"

#include <stdint.h>

/* Zero is an empty buffer; free(data) ends it. */
typedef struct Buffer {
    void *data;
    size_t size, capacity; /* in bytes */
} Buffer;

bool buffer_grow(Buffer *buffer, size_t more, Error *error);

/* Makes room for `more` bytes after the present ones, and returns that room or NULL. */
static inline void *buffer_reserve(Buffer *buffer, size_t more, Error *error) {
    if (more >= buffer->capacity - buffer->size && !buffer_grow(buffer, more, error))
        return NULL;
    return (char *)buffer->data + buffer->size;
}

/* Adds a copy of `bytes`, or zeros if that is NULL. */
bool buffer_append(Buffer *buffer, const void *bytes, size_t size, Error *error);
