/* The L1D's prefetches that wait for an MSHR, oldest first. */
#pragma once
#include "uarch/cycle.h"

#include <string.h>

enum { PREFETCH_QUEUE = 32 };

typedef struct Prefetch {
    uint64_t line;
    uint64_t pc; /* that led to it */
    Cycle ready;
} Prefetch;

typedef struct PrefetchQueue {
    Cycle clock; /* nothing more leaves before it */
    int count;
    Prefetch waiting[PREFETCH_QUEUE];
} PrefetchQueue;

/* Returns `count` if the line is not waiting. */
static inline int prefetch_queue_find(const PrefetchQueue *queue, uint64_t line) {
    int place = 0;
    while (place < queue->count && queue->waiting[place].line != line)
        place++;
    return place;
}

static inline void prefetch_queue_remove(PrefetchQueue *queue, int place) {
    if (place < queue->count)
        memmove(queue->waiting + place, queue->waiting + place + 1,
                (size_t)(--queue->count - place) * sizeof(Prefetch));
}

/* A full queue drops its oldest. */
static inline void prefetch_queue_add(PrefetchQueue *queue, Prefetch prefetch) {
    if (prefetch_queue_find(queue, prefetch.line) < queue->count)
        return;
    if (queue->count == PREFETCH_QUEUE)
        prefetch_queue_remove(queue, 0);
    queue->waiting[queue->count++] = prefetch;
}
