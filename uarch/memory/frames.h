/* Physical addresses, which index the caches and the DRAM. gem5 hands out frames in order of first
 * touch, but a trace mostly starts long after that, so the order is a guess. An array that was
 * once swept has adjacent frames, so a whole run of pages gets its frames at the first touch of
 * any. Libraries are aligned alike and touched sparsely, so a page whose colour is crowded gets
 * the next single frame instead. */
#pragma once
#include "uarch/cycle.h"

enum { PAGE_SHIFT = 12, LINE_SHIFT = 6, PAGE_LINES = 1 << (PAGE_SHIFT - LINE_SHIFT) };
enum { MAPPINGS = 1 << 13, RECENT_PAGES = 2048, PAGE_COLOURS = 16, SEEN_PAGES = 1 << 18 };

typedef struct Mapping {
    uint64_t key; /* 0 is empty */
    uint64_t frame;
} Mapping;

typedef struct Frames {
    uint64_t run_pages, run_count, single_count;
    int crowding[PAGE_COLOURS]; /* recent first touches */
    Mapping recent[RECENT_PAGES];
    Mapping mappings[MAPPINGS]; /* a hash table of runs and of single pages */
    uint64_t seen[SEEN_PAGES / 64];
} Frames;

uint64_t frames_find(Frames *frames, uint64_t page);

/* From the number of a virtual line to that of a physical one. */
static inline uint64_t frames_translate(Frames *frames, uint64_t line) {
    uint64_t page = line / PAGE_LINES;
    Mapping *recent = &frames->recent[(page + page / RECENT_PAGES) % RECENT_PAGES];
    if (RARELY(recent->key != page + 1))
        *recent = (Mapping){page + 1, frames_find(frames, page)};
    return recent->frame * PAGE_LINES + line % PAGE_LINES;
}
