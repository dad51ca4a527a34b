/* Keys in order of last use, the latest first. */
#pragma once
#include <stdint.h>

/* Moves the key to the front. Returns where it was, or `size` if it was absent. */
static inline int lru_stack_touch(uint64_t *stack, int size, uint64_t key) {
    uint64_t displaced = key;
    for (int depth = 0; depth < size; depth++) {
        uint64_t held = stack[depth];
        stack[depth] = displaced;
        if (held == key)
            return depth;
        displaced = held;
    }
    return size;
}
