#include "uarch/prefetch/prefetch_unit.h"

#include <stdlib.h>
#include <string.h>

static Prefetch *ring_at(const PrefetchRing *ring, uint32_t position) {
    return &ring->entries[position & ring->mask];
}

static bool ring_init(PrefetchRing *ring, int32_t most, Error *error) {
    uint32_t capacity = 1;
    while (capacity < (uint32_t)most)
        capacity *= 2;
    *ring = (PrefetchRing){allocate(capacity, sizeof *ring->entries, error), .mask = capacity - 1};
    return ring->entries != NULL;
}

static Prefetch ring_pop(PrefetchRing *ring) {
    const Prefetch *oldest = ring_at(ring, ring->first++);
    ring->alike[(uint8_t)oldest->named]--;
    return *oldest;
}

static bool ring_holds(const PrefetchRing *ring, uint64_t named) {
    if (!ring->alike[(uint8_t)named])
        return false;
    for (uint32_t position = ring->end; position != ring->first; position--)
        if (ring_at(ring, position - 1)->named == named)
            return true;
    return false;
}

ALWAYS_INLINE void ring_remove(PrefetchRing *ring, bool by_cause, uint64_t value) {
    uint32_t kept = ring->first;
    for (uint32_t position = ring->first; position != ring->end; position++) {
        const Prefetch *prefetch = ring_at(ring, position);
        if ((by_cause ? prefetch->cause : prefetch->named) == value) {
            ring->alike[(uint8_t)prefetch->named]--;
            continue;
        }
        if (kept != position)
            *ring_at(ring, kept) = *prefetch;
        kept++;
    }
    ring->end = kept;
}

static bool is_full(const PrefetchUnit *unit, const PrefetchRing *ring) {
    return ring->end - ring->first == (uint32_t)unit->values[PREFETCH_QUEUE];
}

/* A full queue loses its oldest. */
static void add(const PrefetchUnit *unit, PrefetchRing *ring, Prefetch prefetch) {
    if (is_full(unit, ring))
        ring_pop(ring);
    ring->alike[(uint8_t)prefetch.named]++;
    *ring_at(ring, ring->end++) = prefetch;
}

static void queue_translated(PrefetchUnit *unit, Prefetch prefetch, int64_t now) {
    prefetch.ready = now + unit->values[PREFETCH_LATENCY] * unit->host.period;
    if (!unit->values[PREFETCH_SNOOP] || !unit->host.has(unit->host.cache, prefetch.line))
        add(unit, &unit->queue, prefetch);
}

bool prefetch_unit_init(PrefetchUnit *unit, const PluginChoice *choice, PrefetchHost host,
                        Error *error) {
    *unit = (PrefetchUnit){.functions = choice->plugin->functions,
                           .state = {.values = unit->values, .line_shift = host.line_shift},
                           .host = host};
    memcpy(unit->values, choice->values, choice->plugin->parameter_count * sizeof *unit->values);
    if (unit->functions->table_bytes) {
        unit->state.tables = allocate(1, unit->functions->table_bytes(unit->values), error);
        if (!unit->state.tables)
            return false;
    }
    return ring_init(&unit->queue, unit->values[PREFETCH_QUEUE], error) &&
           ring_init(&unit->untranslated, unit->values[PREFETCH_QUEUE], error);
}

void prefetch_unit_release(PrefetchUnit *unit) {
    free(unit->state.tables);
    free(unit->queue.entries);
    free(unit->untranslated.entries);
}

bool prefetch_unit_hears_hits(const PrefetchUnit *unit) {
    const int32_t *values = unit->values;
    return unit->functions->observe && values[PREFETCH_ON_HIT] && !values[PREFETCH_ON_USE] &&
           !values[PREFETCH_ONLY_MISSES];
}

static bool wants(const PrefetchUnit *unit, const CacheEvent *event) {
    const int32_t *values = unit->values;
    if (!unit->functions->observe || (values[PREFETCH_VIRTUAL] && !event->virtual_address))
        return false;
    if (!event->access.miss && values[PREFETCH_ON_USE])
        return event->first_use;
    if (!event->access.miss && !prefetch_unit_hears_hits(unit))
        return false;
    if (event->fetch)
        return values[PREFETCH_ON_FETCH];
    return values[PREFETCH_ON_DATA] && !event->invalidates &&
           values[event->reads ? PREFETCH_ON_READ : PREFETCH_ON_WRITE];
}

/* The throttled share of a batch is granted in proportion to the accuracy so far. */
static int permitted(const PrefetchUnit *unit, int count) {
    if (!unit->values[PREFETCH_THROTTLE] || !unit->issued || !count)
        return count;
    int least = MAX(count - count * unit->values[PREFETCH_THROTTLE] / 100, 1);
    return least + (int)((uint64_t)(count - least) * unit->useful / unit->issued);
}

void prefetch_unit_hear(PrefetchUnit *unit, const CacheEvent *event) {
    const int32_t *values = unit->values;
    unit->useful += event->first_use;
    if (!wants(unit, event))
        return;
    int shift = unit->state.line_shift;
    Observation access = event->access;
    access.address = values[PREFETCH_VIRTUAL] ? event->virtual_address : access.address;
    uint64_t to_physical = (event->access.address >> shift) - (access.address >> shift);
    if (values[PREFETCH_SQUASH] && ring_holds(&unit->queue, access.address >> shift))
        ring_remove(&unit->queue, false, access.address >> shift);

    uint64_t lines[MOST_PREFETCHES];
    unit->state.accuracy = (float)unit->useful / (float)MAX(unit->issued, 1);
    int count = unit->functions->observe(&unit->state, &access, lines);
    for (int i = 0, left = permitted(unit, count); i < count && left; i++) {
        bool in_page = (lines[i] << shift ^ access.address) < (uint64_t)values[PREFETCH_PAGE];
        if (!in_page && !values[PREFETCH_VIRTUAL])
            continue;
        left--;
        if (values[PREFETCH_FILTER] &&
            (ring_holds(&unit->queue, lines[i]) || ring_holds(&unit->untranslated, lines[i])))
            continue;
        Prefetch prefetch = {.named = lines[i],
                             .cause = values[PREFETCH_PASS_PC] ? access.pc : 0,
                             .line = (uint32_t)(lines[i] + to_physical)};
        if (in_page)
            queue_translated(unit, prefetch, event->now);
        else
            add(unit, &unit->untranslated, prefetch);
    }
}

int prefetch_unit_habit(const PrefetchUnit *unit, uint64_t line, bool fetch,
                        uint64_t lines[MOST_PREFETCHES]) {
    if (!unit->functions->habit || !unit->values[fetch ? PREFETCH_ON_FETCH : PREFETCH_ON_DATA])
        return 0;
    int count = permitted(unit, unit->functions->habit(&unit->state, line, lines)), kept = 0;
    for (int i = 0; i < count; i++)
        if ((lines[i] ^ line) << unit->state.line_shift < (uint64_t)unit->values[PREFETCH_PAGE])
            lines[kept++] = lines[i];
    return kept;
}

void prefetch_unit_add_target(PrefetchUnit *unit, uint64_t id, uint64_t first, uint64_t last,
                              int64_t now) {
    uint64_t lines[MOST_PREFETCHES];
    int count =
        unit->functions->follow ? unit->functions->follow(&unit->state, first, last, lines) : 0;
    for (int i = 0; i < count && !is_full(unit, &unit->queue); i++) {
        if (ring_holds(&unit->queue, lines[i]))
            continue;
        uint32_t line = unit->host.translate(unit->host.cache, lines[i]);
        queue_translated(unit, (Prefetch){.named = lines[i], .cause = id, .line = line}, now);
    }
}

void prefetch_unit_remove_target(PrefetchUnit *unit, uint64_t id) {
    if (unit->functions->follow && unit->values[PREFETCH_SQUASH])
        ring_remove(&unit->queue, true, id);
}

Prefetch prefetch_unit_take(PrefetchUnit *unit, int64_t now) {
    Prefetch taken = ring_pop(&unit->queue);
    unit->issued++;
    PrefetchRing *waiting = &unit->untranslated;
    while (waiting->first != waiting->end && !is_full(unit, &unit->queue)) {
        Prefetch prefetch = ring_pop(waiting);
        prefetch.line = unit->host.translate(unit->host.cache, prefetch.named);
        queue_translated(unit, prefetch, now);
    }
    return taken;
}
