/* For arrays that pass between threads. A line in another CPU's cache can be a quarter of a
 * microsecond away, which is further than the hardware looks ahead. None of these can fault. */
#pragma once
#include <stdint.h>

enum { PREFETCH_AHEAD_BYTES = 1536 };

static inline void prefetch_to_write(const void *address) {
#ifdef __x86_64__
    /* The builtin only reads, unless the whole file is built for a later CPU. */
    __asm__ volatile("prefetchw (%0)" : : "r"(address));
#else
    __builtin_prefetch(address, 1);
#endif
}

static inline const void *prefetch_place(const void *element) {
    return (const void *)((uintptr_t)element + PREFETCH_AHEAD_BYTES); // NOLINT(*-no-int-to-ptr)
}

/* For a loop that is at `element` and goes upwards. */
static inline void read_ahead(const void *element) {
    __builtin_prefetch(prefetch_place(element));
}

static inline void write_ahead(const void *element) {
    prefetch_to_write(prefetch_place(element));
}
