/* One level of cache, as gem5's classic cache behaves with a single core. level_lines.c decides
 * what happens to lines, with or without a clock; level_timing.c decides when. */
#pragma once
#include "uarch/memory/crossbar.h"
#include "uarch/memory/frames.h"
#include "uarch/memory/tags.h"
#include "uarch/prefetch/prefetch_unit.h"

enum { MSHR_CHAINS = 256 };

/* A line that the level waits for, and the requests that wait with it. */
typedef struct Mshr {
    Packet *targets;
    int target_count;
    LineNumber line;
    Tick ready;       /* to be sent */
    uint64_t order;   /* among misses and evictions */
    uint64_t written; /* the parts of the line that stores have covered */
    bool merges;      /* it has had only stores so far */
    bool sent;
    bool passes_on;     /* it sent its first target as it is, and gets no line back */
    struct Mshr *next;  /* of the unsent, or of the free */
    struct Mshr *chain; /* in the level's `awaited` */
} Mshr;

typedef struct Eviction {
    Tick ready;
    uint64_t order;
    LineNumber line;
    uint8_t kind;
    bool shared;
} Eviction;

/* Where a level's responses go. */
typedef struct Upstream {
    void *owner;
    void (*respond)(void *owner, const Packet *packet, Tick when);
    void (*retry)(void *owner);
} Upstream;

typedef struct CacheLevel {
    Tags tags;
    EventQueue *events;
    Clock clock;
    Tick tag_time, read_time, fill_time, response_time;
    int line_shift;
    CacheSpec *spec;
    uint8_t source;  /* what it is, as a LineSource */
    uint8_t port;    /* of its crossbar */
    bool absent;     /* the design has no such L1: it passes every request on */
    bool hears_hits; /* some prefetcher does */

    bool blocked;
    bool owes_retry; /* it has refused a request, and refuses all until it has asked for that again
                      */
    Event retry;
    Sender sender;
    Upstream upstream;
    Crossbar *crossbar;
    uint32_t (*route)(const void *router, LineNumber line); /* to a lower port; NULL is port 0 */
    const void *router;
    struct CacheLevel *below, *beside, *above[UPPER_PORTS];

    Mshr *mshrs, *unsent, *free, *out_of_targets;
    int awaited_count;
    Mshr *awaited[MSHR_CHAINS]; /* a hash table of those in use */
    Eviction *evictions;        /* the write buffer, in order of time */
    int eviction_count, eviction_room;
    uint64_t order;

    PrefetchUnit *prefetchers;
    int prefetcher_count, prefetcher_turn;
    Tick prefetch_ready; /* the earliest over their queues */
    uint8_t first_requestor;
    Frames *frames;
    const Cycle *warm_cycles; /* the time that warming stands for, which prefetchers see */
} CacheLevel;

/* In place of a time, for warming. */
enum { UNTIMED_TICK = -1 };

static inline LineNumber level_translate(const CacheLevel *level, uint64_t address) {
    uint64_t physical = frames_translate(level->frames, address >> LINE_SHIFT) << LINE_SHIFT;
    return (LineNumber)((physical | address % LINE_BYTES) >> level->line_shift);
}

static inline Mshr *level_find_mshr(const CacheLevel *level, LineNumber line) {
    Mshr *mshr = level->awaited[line % MSHR_CHAINS];
    while (mshr && mshr->line != line)
        mshr = mshr->chain;
    return mshr;
}

static inline Eviction *level_find_eviction(const CacheLevel *level, LineNumber line) {
    for (int i = 0; i < level->eviction_count; i++)
        if (level->evictions[i].line == line)
            return &level->evictions[i];
    return NULL;
}

/* level_timing.c */

/* The caller has set the level's links: `spec`, `events`, `frames` and those to its neighbours. */
bool level_init(CacheLevel *level, Error *error);
void level_release(CacheLevel *level);

Receiver level_receive_request, level_receive_response;

/* gem5's cache looks for a prefetch to send after each access, and not when one is queued. */
static inline void level_wake_prefetches(CacheLevel *level) {
    if (RARELY(level->prefetch_ready != TICK_NEVER))
        sender_schedule(
            level->events, &level->sender,
            later(level->prefetch_ready, clock_edge(&level->clock, level->events->now)));
}

/* level_lines.c */

void level_buffer_eviction(CacheLevel *level, const Packet *packet, Tick ready);

/* Whether the level or one above it has the line, or has asked for it. */
bool level_holds(const CacheLevel *level, LineNumber line);
bool level_held_above(const CacheLevel *level, LineNumber line);
void level_invalidate(CacheLevel *level, Place place);

/* Looks the packet's line up, and serves it if it can. A writeback's victim is `evicted` then. */
bool level_access(CacheLevel *level, Packet *packet, Place *place, Tick evicted);

/* Tells the prefetchers of an access to the line at `place`, which may be NOWHERE. */
void level_notify(CacheLevel *level, const Packet *packet, Place place, bool miss);
void level_note_prefetches(CacheLevel *level);

/* The next prefetch that is ready by `by`. False if there is none, or if its line is not needed. */
bool level_next_prefetch(CacheLevel *level, Tick by, Packet *packet);

void mshr_add_target(const CacheLevel *level, Mshr *mshr, const Packet *packet);

/* What an MSHR asks of the next level. */
void level_miss_packet(CacheLevel *level, Mshr *mshr, Packet *packet);

/* Takes the response in, and serves the MSHR's first targets. Returns how many. */
int level_fill(CacheLevel *level, Mshr *mshr, const Packet *response, Tick evicted);

/* A request with no clock. The packet becomes its response. */
void level_warm(CacheLevel *level, Packet *packet);
