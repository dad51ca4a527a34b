/* One prefetcher on a cache: which accesses it hears of, and the queue of what it has asked for. */
#pragma once
#include "base/error.h"
#include "uarch/prefetch/prefetcher.h"

/* What a unit asks of its cache. Times are in ticks. */
typedef struct PrefetchHost {
    void *cache;
    bool (*has)(void *cache, uint32_t physical_line); /* or is waiting for it */
    uint32_t (*translate)(void *cache, uint64_t virtual_line);
    int line_shift;
    int64_t period;
} PrefetchHost;

typedef struct Prefetch {
    uint64_t named; /* the line in the prefetcher's own terms, virtual or physical */
    uint64_t cause; /* the instruction's address or 0, or else the fetch target's number */
    int64_t ready;
    uint32_t line;
} Prefetch;

typedef struct PrefetchRing {
    Prefetch *entries;
    uint32_t first, end, mask;
    uint16_t alike[256]; /* entries by the low byte of `named`, which spares most searches */
} PrefetchRing;

typedef struct PrefetchUnit {
    const Prefetcher *functions;
    PrefetcherState state;
    PrefetchHost host;
    PrefetchRing queue;
    PrefetchRing untranslated; /* in another page; they move on when the queue next sends */
    uint64_t issued, useful;
    int32_t values[MAX_PLUGIN_PARAMETERS];
} PrefetchUnit;

typedef struct CacheEvent {
    Observation access;       /* with the physical address */
    uint64_t virtual_address; /* 0 if it has none */
    int64_t now;
    bool fetch, reads;
    bool invalidates; /* without reading */
    bool first_use;   /* of a line that this unit fetched */
} CacheEvent;

bool prefetch_unit_init(PrefetchUnit *unit, const PluginChoice *choice, PrefetchHost host,
                        Error *error);
void prefetch_unit_release(PrefetchUnit *unit);

/* Whether it wants to hear of ordinary hits. */
bool prefetch_unit_hears_hits(const PrefetchUnit *unit);
void prefetch_unit_hear(PrefetchUnit *unit, const CacheEvent *event);

/* The lines in its page that a miss on this physical line would bring, whatever came before. */
int prefetch_unit_habit(const PrefetchUnit *unit, uint64_t line, bool fetch,
                        uint64_t lines[MOST_PREFETCHES]);

void prefetch_unit_add_target(PrefetchUnit *unit, uint64_t id, uint64_t first, uint64_t last,
                              int64_t now);
void prefetch_unit_remove_target(PrefetchUnit *unit, uint64_t id);

/* When the next prefetch may be sent, or INT64_MAX. */
static inline int64_t prefetch_unit_ready(const PrefetchUnit *unit) {
    const PrefetchRing *queue = &unit->queue;
    return queue->first == queue->end ? INT64_MAX
                                      : queue->entries[queue->first & queue->mask].ready;
}

/* The queue must not be empty. */
Prefetch prefetch_unit_take(PrefetchUnit *unit, int64_t now);
