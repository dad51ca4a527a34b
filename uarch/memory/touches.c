/* Rebuilds the levels' contents from last touches (Barr et al., ISPASS 2005). That is exact for
 * LRU but for the order within a span. Other policies see each line once, and a prefetcher adds
 * only the lines that it would fetch after any miss. */
#include "uarch/memory/hierarchy.h"
#include "uarch/memory/memory_system.h"

/* A level on the way from a port to memory, with the ages that matter to it. A line's age counts
 * the lines touched since. */
typedef struct Stop {
    CacheLevel *level;
    size_t reach;      /* it may still hold a line that is younger */
    size_t held_above; /* if it is exclusive, a level above holds one that is younger */
    size_t held_dirty; /* a written line is dirty in the innermost level that still holds it */
    unsigned state;
    bool is_l1;
} Stop;

typedef struct Route {
    Stop stops[CACHE_IDS + 1]; /* the last has no level */
    bool fetch;
} Route;

static size_t lines_of(const CacheLevel *level) {
    return level ? (size_t)level->spec->size / LINE_BYTES : 0;
}

static Route route_from(CacheLevel *l1, bool fetch, const Touches *touches) {
    Route route = {.fetch = fetch};
    Stop *stop = route.stops;
    size_t above = 0;
    for (CacheLevel *level = l1; level; above += lines_of(level), level = level->below) {
        size_t lines = lines_of(level) + lines_of(level->beside);
        if (!level->absent)
            *stop++ =
                (Stop){.level = level,
                       .reach = level == l1 ? touches_to_fill(touches, fetch, lines_of(l1))
                                            : TOUCHES_PER_LINE * (lines + above),
                       .held_above = level->spec->clusivity == MOSTLY_EXCLUSIVE ? above : 0,
                       .held_dirty = level->below ? lines : SIZE_MAX,
                       .state = BLOCK_READABLE | (level->spec->read_only ? 0 : BLOCK_WRITABLE),
                       .is_l1 = level == l1};
    }
    return route;
}

/* A victim is dropped, as the next level has its own turn. */
static Block *insert_line(const Stop *stop, LineNumber line) {
    Tags *tags = &stop->level->tags;
    Place place = tags_victim(tags, line);
    if (tags->blocks[place].valid)
        level_invalidate(stop->level, place);
    tags_insert(tags, line, place);
    tags->blocks[place].state = (uint8_t)stop->state;
    return &tags->blocks[place];
}

static void bring_prefetch(const Stop *first, LineNumber line, size_t age, int prefetcher) {
    for (const Stop *stop = first; stop->level; stop++) {
        if (age >= stop->reach || (stop != first && age < stop->held_above))
            continue;
        if (tags_find(&stop->level->tags, line) != NOWHERE)
            return;
        insert_line(stop, line)->prefetcher = (uint8_t)(stop == first ? prefetcher + 1 : 0);
    }
}

static void follow_habits(const Stop *stop, LineNumber line, size_t age, bool fetch) {
    uint64_t lines[MOST_PREFETCHES];
    for (int unit = 0; unit < stop->level->prefetcher_count; unit++) {
        int count = prefetch_unit_habit(&stop->level->prefetchers[unit], line, fetch, lines);
        for (int i = 0; i < count; i++)
            bring_prefetch(stop, (LineNumber)lines[i], age, unit);
    }
}

/* Returns whether the line was there. */
static bool touch_line(const Stop *stop, LineNumber line, bool dirty, bool *prefetched) {
    Tags *tags = &stop->level->tags;
    Place place = tags_find(tags, line);
    Block *block = place == NOWHERE ? insert_line(stop, line) : &tags->blocks[place];
    if (place != NOWHERE)
        tags_touch(tags, line, place);
    *prefetched = block->prefetcher;
    block->state |= dirty ? stop->state | BLOCK_DIRTY : 0;
    block->prefetcher = block->origin = 0;
    return place != NOWHERE;
}

static void touch_levels(const Route *route, LineNumber line, size_t age, bool dirty) {
    for (const Stop *stop = route->stops; stop->level; stop++) {
        bool hit = false, prefetched = false, owns = false;
        if (age < stop->held_above) {
            Place place = tags_find(&stop->level->tags, line);
            if (place != NOWHERE)
                level_invalidate(stop->level, place);
        } else if (age < stop->reach) {
            owns = dirty && age < stop->held_dirty;
            hit = touch_line(stop, line, owns, &prefetched);
        }
        if (!hit || prefetched)
            follow_habits(stop, line, age, route->fetch);
        if (hit && !stop->is_l1 && dirty == owns)
            return;
        dirty &= !owns;
    }
}

/* Large levels miss in the host's caches, so their tags are asked for in two steps ahead. */
enum { BATCH = 16 };

static void expect_batch(const MemorySystem *system, const uint64_t *touches, size_t count) {
    const CacheLevel *l1 = system->ports[PORT_DATA].l1, *last = l1;
    while (last->below)
        last = last->below;
    LineNumber lines[BATCH];
    for (size_t i = 0; i < count; i++) {
        lines[i] = level_translate(l1, touches[i]);
        __builtin_prefetch(&last->tags.heads[lines[i] & last->tags.head_mask]);
    }
    for (size_t i = 0; i < count; i++)
        tags_expect(&last->tags, lines[i]);
}

void hierarchy_touch(Hierarchy *hierarchy, const Touches *touches) {
    MemorySystem *system = system_of(hierarchy);
    Route routes[PORT_COUNT];
    for (Port side = 0; side < PORT_COUNT; side++)
        routes[side] = route_from(system->ports[side].l1, side == PORT_FETCH, touches);
    for (size_t i = 0; i < touches->new_page_count; i++)
        frames_translate(&system->frames, touches->new_pages[i] >> LINE_SHIFT);
    for (size_t i = 0; i < touches->count; i++) {
        if (i % BATCH == 0)
            expect_batch(system, touches->lines + i, MIN(touches->count - i, (size_t)BATCH));
        uint64_t touch = touches->lines[i], address = touch / LINE_BYTES * LINE_BYTES;
        Port side = touch & TOUCH_FETCH ? PORT_FETCH : PORT_DATA;
        const CacheLevel *l1 = system->ports[side].l1;
        hierarchy_tlb_misses(hierarchy, side, address);
        for (unsigned offset = 0; offset < LINE_BYTES; offset += 1U << l1->line_shift)
            touch_levels(&routes[side], level_translate(l1, address + offset),
                         touches->count - 1 - i, touch & TOUCH_STORE);
    }
}
