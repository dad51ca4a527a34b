/* Rebuilds the levels' contents from last touches (Barr et al., ISPASS 2005). That is exact for
 * LRU but for the order within a span. Other policies see each line once. */
#include "uarch/memory/hierarchy.h"
#include "uarch/memory/memory_system.h"

static size_t lines_of(const CacheLevel *level) {
    return (size_t)level->spec->size / LINE_BYTES;
}

/* Returns whether the line was there. A victim is dropped, as the next level has its own turn. */
static bool touch_line(CacheLevel *level, LineNumber line, unsigned state) {
    Tags *tags = &level->tags;
    Place place = tags_find(tags, line);
    if (place != NOWHERE) {
        tags_touch(tags, line, place);
        tags->blocks[place].state |= state & BLOCK_DIRTY ? state : 0;
        tags->blocks[place].prefetcher = tags->blocks[place].origin = 0;
        return true;
    }
    place = tags_victim(tags, line);
    if (tags->blocks[place].valid)
        level_invalidate(level, place);
    tags_insert(tags, line, place);
    tags->blocks[place].state = (uint8_t)state;
    return false;
}

/* `age` counts the lines touched since. A level takes only those that it might still hold. */
static void touch_levels(CacheLevel *l1, LineNumber line, size_t age, bool dirty) {
    size_t lines_above = 0;
    for (CacheLevel *level = l1; level; lines_above += lines_of(level), level = level->below) {
        bool exclusive = level != l1 && level->spec->clusivity == MOSTLY_EXCLUSIVE;
        size_t lines = lines_of(level) + (level->beside ? lines_of(level->beside) : 0);
        size_t reach =
            (level == l1 ? L1_TOUCHES_PER_LINE : TOUCHES_PER_LINE) * (lines + lines_above);
        if (level->absent || age >= reach)
            continue;
        if (exclusive && age < lines_above) {
            Place place = tags_find(&level->tags, line);
            if (place != NOWHERE)
                level_invalidate(level, place);
            continue;
        }
        /* A written line is dirty in the innermost level that still holds it. */
        bool owns = dirty && (age < lines || !level->below);
        unsigned state = BLOCK_READABLE | (level->spec->read_only ? 0 : BLOCK_WRITABLE);
        if (touch_line(level, line, state | (owns ? BLOCK_DIRTY : 0)) && level != l1 &&
            dirty == owns)
            return;
        dirty &= !owns;
    }
}

void hierarchy_touch(Hierarchy *hierarchy, const Touches *touches) {
    MemorySystem *system = system_of(hierarchy);
    for (size_t i = 0; i < touches->new_page_count; i++)
        frames_translate(&system->frames, touches->new_pages[i] >> LINE_SHIFT);
    for (size_t i = 0; i < touches->count; i++) {
        uint64_t touch = touches->lines[i], address = touch / LINE_BYTES * LINE_BYTES;
        Port side = touch & TOUCH_FETCH ? PORT_FETCH : PORT_DATA;
        CacheLevel *l1 = system->ports[side].l1;
        hierarchy_tlb_misses(hierarchy, side, address);
        for (unsigned offset = 0; offset < LINE_BYTES; offset += 1U << l1->line_shift)
            touch_levels(l1, level_translate(l1, address + offset), touches->count - 1 - i,
                         touch & TOUCH_STORE);
    }
}
