#include "simulate/stages/colours.h"

#include "base/random.h"
#include "base/util.h"
#include "uarch/memory/frames.h"
#include "uarch/memory/lru_stack.h"

#include <string.h>

/* A larger L1I has too few conflicts to matter. */
enum { MOST_LINES = 4096 };

static uint64_t count_misses(uint32_t sets, int ways, const uint32_t *lines, size_t count,
                             uint64_t colouring) {
    uint64_t tags[MOST_LINES];
    memset(tags, 0, (size_t)sets * (size_t)ways * sizeof *tags);
    uint64_t misses = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t frame =
            (uint16_t)hash_mix(lines[i] / PAGE_LINES * (uint64_t)COLOURINGS + colouring);
        uint32_t set = (frame * PAGE_LINES + lines[i] % PAGE_LINES) % sets;
        misses += lru_stack_touch(tags + (size_t)set * (size_t)ways, ways, lines[i]) == ways;
    }
    return misses;
}

void colours_count_misses(CacheShape l1i, const Row *rows, size_t count, double weight,
                          double misses[COLOURINGS]) {
    enum { MOST_FETCHES = 4096 };
    uint32_t sets = l1i.assoc ? (uint32_t)(l1i.size / LINE_BYTES / l1i.assoc) : 0;
    if (sets <= PAGE_LINES || l1i.size / LINE_BYTES > MOST_LINES)
        return;
    /* The last two lines are skipped, since a loop that fits them hits whatever the frames. */
    uint32_t lines[MOST_FETCHES], last = 0, before_last = 0;
    size_t fetches = 0, row = 0;
    for (; row < count && fetches < MOST_FETCHES; row++) {
        uint32_t line = (uint32_t)(rows[row].site->pc / LINE_BYTES);
        if (line == last)
            continue;
        if (line != before_last)
            lines[fetches++] = line;
        before_last = last;
        last = line;
    }
    for (unsigned colouring = 0; row && colouring < COLOURINGS; colouring++)
        misses[colouring] += weight * (double)count / (double)row *
                             (double)count_misses(sets, l1i.assoc, lines, fetches, colouring);
}

double colours_spread(const double misses[COLOURINGS]) {
    double least = misses[0], most = misses[0];
    for (int colouring = 1; colouring < COLOURINGS; colouring++) {
        least = MIN(least, misses[colouring]);
        most = MAX(most, misses[colouring]);
    }
    return most - least;
}
