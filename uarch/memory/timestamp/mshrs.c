#include "uarch/memory/timestamp/mshrs.h"

#include "uarch/memory/cache.h"

void mshrs_expire(Mshrs *mshrs, Cycle cycle) {
    for (int i = 0; i < mshrs->count; i++)
        if (mshrs->misses[i].fill <= cycle)
            mshrs->misses[i--] = mshrs->misses[--mshrs->count];
}

/* When the block that holds in `cycle` ends, or 0 if there is none. */
static Cycle blocked_until(const Mshrs *mshrs, Cycle cycle, int limit) {
    int in_flight = 0;
    Cycle first_fill = CYCLE_NEVER;
    for (int i = 0; i < mshrs->count; i++) {
        const Miss *miss = &mshrs->misses[i];
        if (RARELY(miss->full_from <= cycle) && cycle < miss->fill)
            return miss->fill;
        bool covers = (miss->start <= cycle) & (cycle < miss->fill);
        in_flight += covers;
        first_fill = earlier(first_fill, covers ? miss->fill : CYCLE_NEVER);
    }
    return in_flight >= limit ? first_fill : 0;
}

Cycle mshrs_wait(const Mshrs *mshrs, Cycle cycle, int retry) {
    if (mshrs->count < mshrs->limit && cycle >= mshrs->last_full)
        return cycle;
    for (Cycle until; (until = blocked_until(mshrs, cycle, mshrs->limit));)
        cycle = until + retry;
    return cycle;
}

Cycle mshrs_wait_for_fewer(const Mshrs *mshrs, Cycle cycle, int count) {
    for (Cycle until; (until = blocked_until(mshrs, cycle, count));)
        cycle = until;
    return cycle;
}

uint8_t mshrs_level_filled(const Mshrs *mshrs, Cycle from, Cycle to) {
    uint8_t level = 0;
    for (const Miss *miss = mshrs->misses; miss < mshrs->misses + mshrs->count; miss++)
        if (from < miss->fill && miss->fill <= to && miss->level > level)
            level = miss->level;
    return level;
}

int mshrs_in_flight(const Mshrs *mshrs, Cycle cycle) {
    int count = 0;
    for (int i = 0; i < mshrs->count; i++)
        count += (mshrs->misses[i].start <= cycle) & (cycle < mshrs->misses[i].fill);
    return count;
}

Miss *mshrs_find(Mshrs *mshrs, uint64_t line, Cycle cycle) {
    for (int i = 0; i < mshrs->count; i++)
        if (mshrs->misses[i].line == line && cycle < mshrs->misses[i].fill)
            return &mshrs->misses[i];
    return NULL;
}

Miss *mshrs_find_evictor(Mshrs *mshrs, uint64_t line, Cycle cycle) {
    for (int i = 0; i < mshrs->count; i++)
        if (way_holds(mshrs->misses[i].victim, line) && cycle < mshrs->misses[i].fill)
            return &mshrs->misses[i];
    return NULL;
}

static Miss *first_filled(Mshrs *mshrs) {
    Miss *first = mshrs->misses;
    for (int i = 1; i < mshrs->count; i++)
        if (mshrs->misses[i].fill < first->fill)
            first = &mshrs->misses[i];
    return first;
}

Miss *mshrs_add(Mshrs *mshrs, uint64_t line, Cycle start, Cycle fill) {
    Miss *miss = mshrs->count < MOST_MISSES ? &mshrs->misses[mshrs->count++] : first_filled(mshrs);
    *miss =
        (Miss){.line = line, .start = start, .fill = fill, .full_from = CYCLE_NEVER, .targets = 1};
    mshrs->last_fill = later(mshrs->last_fill, fill);
    return miss;
}

static void note_delay(Displacement *displacement, const Miss *miss, Cycle old_start) {
    if (!displacement->any)
        *displacement = (Displacement){.any = true, .store_from = CYCLE_NEVER};
    if (miss->level > displacement->level)
        displacement->level = miss->level;
    if (miss->awaited)
        displacement->load_fill = later(displacement->load_fill, miss->fill);
    if (miss->by_store && old_start < displacement->store_from) {
        displacement->store_from = old_start;
        displacement->store_start = miss->start;
        displacement->store_fill = miss->fill;
    }
}

void mshrs_displace(Mshrs *mshrs, const Miss *newest, Displacement *displacement) {
    if (mshrs->count <= mshrs->limit)
        return;
    /* Those that start no later come to the front. The others join them one by one, in order. */
    Cycle newest_start = newest->start;
    int total = mshrs->count;
    mshrs->count = 0;
    while (mshrs->count < total) {
        Miss *next = &mshrs->misses[mshrs->count];
        Miss *first = next;
        for (Miss *miss = next + 1; miss < mshrs->misses + total && first->start > newest_start;
             miss++)
            first = miss->start < first->start ? miss : first;
        Miss miss = *first;
        *first = *next;
        Cycle start = miss.start;
        if (start > newest_start)
            miss.start = mshrs_wait(mshrs, start, miss.by_store ? 0 : LOAD_RETRY);
        if (miss.start > start) {
            miss.fill += miss.start - start;
            if (miss.full_from != CYCLE_NEVER)
                mshrs_exhaust(mshrs, &miss, miss.full_from + miss.start - start);
            mshrs->last_fill = later(mshrs->last_fill, miss.fill);
            note_delay(displacement, &miss, start);
        }
        *next = miss;
        mshrs->count++;
    }
}
