#include "uarch/core/timestamp/lsq.h"

#include "functrace/record.h"
#include "uarch/design/design.h"

static bool overlap(Bytes a, Bytes b, int shift) {
    return a.first >> shift <= b.last >> shift && b.first >> shift <= a.last >> shift;
}

Conflict lsq_search(const Lsq *lsq, Bytes bytes, Cycle issue) {
    Conflict conflict = {0};
    for (unsigned back = 1; back <= lsq->store_size; back++) {
        const Store *store = lsq_store_before(lsq, back);
        if (store->sent <= issue)
            break;
        if (!overlap(bytes, store->bytes, GRANULE_SHIFT))
            continue;
        if (store->issue > issue) {
            if (!conflict.overtaken || store->issue <= conflict.overtaken->issue)
                conflict.overtaken = store;
        } else if (!conflict.source && overlap(bytes, store->bytes, 0)) {
            conflict.source = store;
            conflict.forwards =
                store->bytes.first <= bytes.first && bytes.last <= store->bytes.last;
        }
    }
    return conflict;
}

void lsq_delay_stores(Lsq *lsq, Cycle from, Cycle sent, Cycle freed) {
    for (unsigned back = 1; back <= lsq->store_size; back++) {
        Store *store = &lsq->stores[(lsq->store_count - back) % MAX_QUEUE];
        if (store->sent < from)
            break;
        store->sent = later(store->sent, sent);
        store->freed = later(store->freed, freed);
    }
}

void lsq_hasten_burst(Lsq *lsq, Cycle freed) {
    for (unsigned i = lsq->burst.first; i != lsq->store_count; i++) {
        Store *store = &lsq->stores[i % MAX_QUEUE];
        if (store->level == LEVEL_L1 || store->bytes.first / LINE_BYTES == lsq->burst.line)
            store->freed = later(freed, lsq->stores[(i - 1) % MAX_QUEUE].freed);
    }
}
