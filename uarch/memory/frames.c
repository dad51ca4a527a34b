#include "uarch/memory/frames.h"

#include "base/random.h"

#include <stdbool.h>

/* Single frames come first, then runs, and last the pages that found the table full. */
enum { MOST_MAPPINGS = MAPPINGS / 4 * 3, FIRST_RUN_FRAME = MAPPINGS };

/* Crowding counts a first touch as TOUCH, and fades over about MEMORY of them. */
enum { TOUCH = 1024, MEMORY = 64 };

static Mapping *mapping_of(Frames *frames, uint64_t key) {
    uint64_t slot = hash_mix(key) % MAPPINGS;
    while (frames->mappings[slot].key && frames->mappings[slot].key != key)
        slot = (slot + 1) % MAPPINGS;
    return &frames->mappings[slot];
}

static bool has_room(const Frames *frames) {
    return frames->run_count + frames->single_count < MOST_MAPPINGS;
}

static uint64_t frame_in_run(Frames *frames, uint64_t page) {
    uint64_t key = page / frames->run_pages * 2 + 2;
    Mapping *run = mapping_of(frames, key);
    if (!run->key && !has_room(frames))
        return FIRST_RUN_FRAME + MOST_MAPPINGS * frames->run_pages + page;
    if (!run->key)
        *run = (Mapping){key, FIRST_RUN_FRAME + frames->run_count++ * frames->run_pages};
    return run->frame + page % frames->run_pages;
}

static bool is_first_touch(Frames *frames, uint64_t frame) {
    uint64_t *word = &frames->seen[frame % SEEN_PAGES / 64];
    uint64_t bit = (uint64_t)1 << frame % 64;
    bool first = !(*word & bit);
    *word |= bit;
    return first;
}

/* Notes a first touch, and returns whether its colour already had far more than its share. */
static bool crowds_colour(Frames *frames, uint64_t frame) {
    int total = 0;
    for (int colour = 0; colour < PAGE_COLOURS; colour++)
        total += frames->crowding[colour] -= frames->crowding[colour] / MEMORY;
    int *own = &frames->crowding[frame % PAGE_COLOURS];
    bool crowded = *own > total / PAGE_COLOURS * 3 / 2 + 2 * TOUCH;
    *own += TOUCH;
    return crowded;
}

uint64_t frames_find(Frames *frames, uint64_t page) {
    uint64_t frame = frame_in_run(frames, page);
    uint64_t key = page * 2 + 1;
    Mapping *single = mapping_of(frames, key);
    if (is_first_touch(frames, frame) && crowds_colour(frames, frame) && has_room(frames))
        *single = (Mapping){key, frames->single_count++};
    return single->key ? single->frame : frame;
}
