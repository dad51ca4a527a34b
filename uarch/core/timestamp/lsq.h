/* The load and store queues: room in them, forwarding, and loads that overtake their store. */
#pragma once
#include "uarch/cycle.h"
#include "uarch/design/core_table.h"

#include <stdbool.h>

/* Violations are detected in granules of 16 bytes. */
enum { GRANULE_SHIFT = 4, GRANULE_BUCKETS = 512 };

typedef struct Bytes {
    uint64_t first, last;
} Bytes;

typedef struct Store {
    Bytes bytes;
    uint64_t pc;
    Cycle issue;
    Cycle sent;  /* to the cache, after which loads no longer see it here */
    Cycle freed; /* as rename sees it */
    uint8_t level;
    uint8_t awaited; /* the Level that `freed` waits for */
} Store;

/* The stores that have joined the last store to miss the L2, before its request left the L1. */
typedef struct Burst {
    uint64_t line, written; /* a bit for each byte */
    Cycle until;
    unsigned first; /* by the count of stores */
} Burst;

typedef struct Lsq {
    unsigned load_count, store_count, load_size, store_size;
    Cycle load_barrier, store_barrier; /* no load, and no store, issues before these */
    Burst burst;
    Cycle loads_freed[MAX_QUEUE];
    Store stores[MAX_QUEUE];
    Cycle last_sent[GRANULE_BUCKETS]; /* spares most loads the search */
} Lsq;

/* When there is room for an access with `ahead` others before it that have not been entered. */
static inline Cycle lsq_load_room(const Lsq *lsq, unsigned ahead) {
    return lsq->loads_freed[(lsq->load_count + ahead - lsq->load_size) % MAX_QUEUE];
}

static inline const Store *lsq_store_before(const Lsq *lsq, unsigned back) {
    return &lsq->stores[(lsq->store_count - back) % MAX_QUEUE];
}

static inline Cycle lsq_store_room(const Lsq *lsq, unsigned ahead) {
    return lsq_store_before(lsq, lsq->store_size - ahead)->freed;
}

static inline void lsq_add_load(Lsq *lsq, Cycle freed) {
    lsq->loads_freed[lsq->load_count++ % MAX_QUEUE] = freed;
}

static inline void lsq_add_store(Lsq *lsq, Store store) {
    lsq->stores[lsq->store_count++ % MAX_QUEUE] = store;
    uint64_t first = store.bytes.first >> GRANULE_SHIFT;
    uint64_t more = (store.bytes.last >> GRANULE_SHIFT) - first;
    for (uint64_t i = 0; i <= more && i < GRANULE_BUCKETS; i++)
        lsq->last_sent[(first + i) % GRANULE_BUCKETS] = store.sent;
}

/* Stores are sent in order, so the last one to a bucket is the last to leave it. */
static inline bool lsq_may_conflict(const Lsq *lsq, Bytes bytes, Cycle issue) {
    return issue < later(lsq->last_sent[(bytes.first >> GRANULE_SHIFT) % GRANULE_BUCKETS],
                         lsq->last_sent[(bytes.last >> GRANULE_SHIFT) % GRANULE_BUCKETS]);
}

typedef struct Conflict {
    const Store *source;    /* the youngest store that has issued and has some of the bytes */
    const Store *overtaken; /* the first to issue after the load, and so to squash it */
    bool forwards;          /* `source` has all of the bytes */
} Conflict;

Conflict lsq_search(const Lsq *lsq, Bytes bytes, Cycle issue);

/* Stores that were to be sent from `from` on are sent, and freed, no earlier than this. */
void lsq_delay_stores(Lsq *lsq, Cycle from, Cycle sent, Cycle freed);

/* The stores of the burst are freed in this cycle after all, or with the store before them. */
void lsq_hasten_burst(Lsq *lsq, Cycle freed);
