/* Physical addresses, which index the caches and the DRAM. Frames are handed out in order of first
 * touch, to an aligned run of pages at a time: a trace mostly starts after its program has swept
 * its arrays once, which gave neighbouring pages neighbouring frames. */
#pragma once
#include "uarch/cycle.h"

enum { PAGE_SHIFT = 12, LINE_SHIFT = 6, PAGE_LINES = 1 << (PAGE_SHIFT - LINE_SHIFT) };
enum { FRAME_RUNS = 1 << 14, RECENT_PAGES = 512 };

typedef struct Mapping {
    uint64_t key; /* a page or a run, plus 1; 0 is empty */
    uint64_t frame;
} Mapping;

typedef struct Frames {
    Mapping recent[RECENT_PAGES];
    Mapping runs[FRAME_RUNS];
    uint64_t run_pages, run_count;
} Frames;

uint64_t frames_assign(Frames *frames, uint64_t page);

/* From the number of a virtual line to that of a physical one. */
static inline uint64_t frames_translate(Frames *frames, uint64_t line) {
    uint64_t page = line / PAGE_LINES;
    Mapping *recent = &frames->recent[page % RECENT_PAGES];
    if (RARELY(recent->key != page + 1))
        *recent = (Mapping){page + 1, frames_assign(frames, page)};
    return recent->frame * PAGE_LINES + line % PAGE_LINES;
}
