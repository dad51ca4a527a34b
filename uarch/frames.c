#include "uarch/frames.h"

#include "base/random.h"

enum { MOST_RUNS = FRAME_RUNS / 4 * 3 };

uint64_t frames_assign(Frames *frames, uint64_t page) {
    uint64_t key = page / frames->run_pages + 1;
    uint64_t slot = hash_mix(key) % FRAME_RUNS;
    while (frames->runs[slot].key && frames->runs[slot].key != key)
        slot = (slot + 1) % FRAME_RUNS;
    Mapping *run = &frames->runs[slot];
    if (!run->key) {
        /* Once the table is full, pages keep their order, above every frame handed out. */
        if (frames->run_count == MOST_RUNS)
            return MOST_RUNS * frames->run_pages + page;
        *run = (Mapping){key, frames->run_count++ * frames->run_pages};
    }
    return run->frame + page % frames->run_pages;
}
