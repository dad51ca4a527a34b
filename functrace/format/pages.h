/* Sets of cache lines, kept as a mask for each page, and their stored form. */
#pragma once
#include "base/buffer.h"
#include "base/hash_index.h"
#include "base/util.h"
#include "functrace/format/trace_format.h"

enum { INDEX_LINE_SHIFT = 6, INDEX_PAGE_LINES = 64 };

typedef struct TouchedPage {
    uint64_t key;          /* twice the page's number, plus 1 for its lines that were fetched */
    uint64_t lines, dirty; /* a bit for each line */
    bool is_new;           /* the trace had not touched it before */
} TouchedPage;

/* In order of first touch. Zero is an empty set. */
typedef struct PageSet {
    Buffer pages;
    HashIndex index;
} PageSet;

static inline size_t pages_count(const PageSet *set) {
    return set->index.count;
}

static inline TouchedPage *pages_list(const PageSet *set) {
    return set->pages.data;
}

TouchedPage *pages_add(PageSet *set, uint64_t key, uint32_t hash, Error *error);

/* Adds the page, with no lines, if it is absent. The result lasts until the next is added. */
static inline TouchedPage *pages_get(PageSet *set, uint64_t key, Error *error) {
    uint32_t hash = (uint32_t)(key * 0x9e3779b97f4a7c15U >> 32);
    for (uint32_t id, step = 0; hash_index_next(&set->index, hash, &step, &id);)
        if (pages_list(set)[id].key == key)
            return &pages_list(set)[id];
    return pages_add(set, key, hash, error);
}

void pages_empty(PageSet *set);
void pages_release(PageSet *set);

enum { PAGE_MAX_BYTES = VARINT_MAX_BYTES + 1 + 2 * sizeof(uint64_t) };

bool pages_encode(const PageSet *set, Buffer *part, Error *error);

/* `page` holds the one before, or zeros. */
void page_decode(Cursor *part, TouchedPage *page);
