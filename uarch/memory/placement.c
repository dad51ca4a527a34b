#include "uarch/memory/placement.h"

#include "uarch/memory/memory_system.h"

Placement hierarchy_locate(Hierarchy *hierarchy, Port side, uint64_t address) {
    const CacheLevel *level = system_of(hierarchy)->ports[side].l1;
    LineNumber line = level_translate(level, address);
    for (level = level->absent ? level->below : level; level; level = level->below) {
        if (level->awaited_count && level_find_mshr(level, line))
            return (Placement){.source = level->source, .awaited = true};
        Place place = tags_find(&level->tags, line);
        if (place != NOWHERE)
            return (Placement){level->source, false, level->tags.blocks[place].prefetcher != 0};
    }
    return (Placement){.source = SOURCE_MEMORY};
}

/* As its first prefetcher would have, which so goes on hearing of the stream. */
static void fill(CacheLevel *level, LineNumber line) {
    Packet prefetch = {
        .line = line, .kind = PACKET_HARDWARE_PREFETCH, .requestor = level->first_requestor};
    Packet response = {.line = line, .kind = PACKET_READ_SHARED, .source = SOURCE_MEMORY};
    Mshr mshr = {.targets = &prefetch, .target_count = 1};
    level_fill(level, &mshr, &response, level->events->now);
    Block *block = &level->tags.blocks[tags_find(&level->tags, line)];
    block->ready = 0;
    if (!level->prefetcher_count)
        block->prefetcher = 0;
}

void hierarchy_place(Hierarchy *hierarchy, Port side, uint64_t address, LineSource source) {
    CacheLevel *l1 = system_of(hierarchy)->ports[side].l1;
    LineNumber line = level_translate(l1, address);
    for (const CacheLevel *level = l1; level; level = level->below)
        if (level_find_mshr(level, line) || level_find_eviction(level, line))
            return;
    for (CacheLevel *level = l1->absent ? l1->below : l1; level; level = level->below) {
        Place place = tags_find(&level->tags, line);
        if (level->source >= source && place != NOWHERE)
            return;
        if (level->source >= source)
            fill(level, line);
        else if (place != NOWHERE)
            level_invalidate(level, place);
    }
}
