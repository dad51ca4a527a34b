#include "functrace/format/pages.h"

#include <stdlib.h>
#include <string.h>

/* Scattered accesses touch one line of a page, and that takes one byte, not eight. */
enum { ONE_LINE = 128, ONE_LINE_DIRTY = 64, NONE_DIRTY = 0, ALL_DIRTY = 1, SOME_DIRTY = 2 };

TouchedPage *pages_add(PageSet *set, uint64_t key, uint32_t hash, Error *error) {
    TouchedPage *page = buffer_reserve(&set->pages, sizeof *page, error);
    if (!page || !hash_index_add(&set->index, hash, error))
        return NULL;
    set->pages.size += sizeof *page;
    *page = (TouchedPage){.key = key};
    return page;
}

void pages_empty(PageSet *set) {
    HashIndex *index = &set->index;
    if (index->capacity / 64 > MAX(index->count, 64))
        hash_index_clear(index); /* or one large set would slow all that follow it */
    else if (index->count)
        memset(index->slots, 0, index->capacity * sizeof *index->slots);
    set->pages.size = index->count = 0;
}

void pages_release(PageSet *set) {
    free(set->pages.data);
    hash_index_clear(&set->index);
}

static uint8_t *put_mask(uint8_t *at, uint64_t mask) {
    memcpy(at, &mask, sizeof mask);
    return at + sizeof mask;
}

static uint64_t get_mask(Cursor *part) {
    uint64_t mask = 0;
    if (part->end - part->at < (ptrdiff_t)sizeof mask) {
        part->overrun = true;
        return 0;
    }
    memcpy(&mask, part->at, sizeof mask);
    part->at += sizeof mask;
    return mask;
}

bool pages_encode(const PageSet *set, Buffer *part, Error *error) {
    uint8_t *start = buffer_reserve(part, pages_count(set) * PAGE_MAX_BYTES, error), *at = start;
    if (!start)
        return false;
    uint64_t previous = 0;
    for (size_t i = 0; i < pages_count(set); i++) {
        TouchedPage page = pages_list(set)[i];
        at = put_varint(at, zigzag(page.key - previous) << 1 | page.is_new);
        previous = page.key;
        if (!(page.lines & (page.lines - 1))) {
            *at++ = (uint8_t)(ONE_LINE | (page.dirty ? ONE_LINE_DIRTY : 0) |
                              __builtin_ctzll(page.lines));
            continue;
        }
        uint8_t form = !page.dirty ? NONE_DIRTY : page.dirty == page.lines ? ALL_DIRTY : SOME_DIRTY;
        *at++ = form;
        at = put_mask(at, page.lines);
        at = form == SOME_DIRTY ? put_mask(at, page.dirty) : at;
    }
    part->size += (size_t)(at - start);
    return true;
}

void page_decode(Cursor *part, TouchedPage *page) {
    uint64_t step = get_varint(part);
    page->key += unzigzag(step >> 1);
    page->is_new = step & 1;
    unsigned form = get_byte(part);
    if (form & ONE_LINE) {
        page->lines = (uint64_t)1 << form % INDEX_PAGE_LINES;
        page->dirty = form & ONE_LINE_DIRTY ? page->lines : 0;
        return;
    }
    page->lines = get_mask(part);
    page->dirty = form == SOME_DIRTY ? get_mask(part) : form == ALL_DIRTY ? page->lines : 0;
}
