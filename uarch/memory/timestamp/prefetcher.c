#include "uarch/memory/timestamp/prefetcher.h"

#include "base/random.h"
#include "base/util.h"
#include "uarch/design/design.h"
#include "uarch/memory/frames.h"

/* A new stream starts just confident enough. */
enum { CONFIDENT = 4, MOST_CONFIDENCE = 7 };

/* Returns NULL for an instruction that it did not know, which replaces one at random. */
static StrideEntry *find_stream(Prefetcher *prefetcher, uint64_t pc, uint64_t address) {
    StrideEntry *set = prefetcher->streams[(pc / 4 ^ pc / 4 / STREAM_SETS) % STREAM_SETS];
    StrideEntry *victim = &set[hash_mix(prefetcher->replacements) % STREAM_WAYS];
    for (StrideEntry *stream = set; stream < set + STREAM_WAYS; stream++) {
        if (stream->pc == pc)
            return stream;
        victim = stream->pc ? victim : stream;
    }
    prefetcher->replacements++;
    *victim = (StrideEntry){.pc = pc, .address = address, .confidence = CONFIDENT};
    return NULL;
}

/* Returns the bytes from one guess to the next, or 0 if it has no confidence. */
static int64_t follow_stream(StrideEntry *stream, uint64_t address) {
    int64_t stride = (int64_t)(address - stream->address);
    stream->address = address;
    int change = stride && stride == stream->stride ? 1 : -1;
    stream->confidence = CLAMP(stream->confidence + change, 0, MOST_CONFIDENCE);
    if (stream->confidence < CONFIDENT) {
        stream->stride = stride;
        return 0;
    }
    return stride < 0 ? MIN(stride, -LINE_BYTES) : MAX(stride, LINE_BYTES);
}

static int list_lines(uint64_t address, int64_t step, int most, uint64_t *lines) {
    int count = 0;
    for (uint64_t next = address + (uint64_t)step;
         step && count < most && next >> PAGE_SHIFT == address >> PAGE_SHIFT;
         next += (uint64_t)step)
        lines[count++] = next >> LINE_SHIFT;
    return count;
}

int prefetcher_guess(Prefetcher *prefetcher, uint64_t pc, uint64_t address,
                     uint64_t lines[MOST_GUESSES]) {
    int count = list_lines(address, LINE_BYTES, prefetcher->next_lines, lines);
    StrideEntry *stream = prefetcher->strides ? find_stream(prefetcher, pc, address) : NULL;
    int64_t step = stream ? follow_stream(stream, address) : 0;
    return count + list_lines(address, step, prefetcher->strides, lines + count);
}
