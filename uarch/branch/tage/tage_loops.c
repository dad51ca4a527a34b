/* TAGE-SC-L's loop predictor: two sets of four skewed ways. */
#include "uarch/branch/tage/tage.h"

enum { WAYS = 4, TEN_BITS = 1023, MOST_CONFIDENT = 15, MOST_AGE = 15, FIRST_AGE = 7 };

static int entry_index(uint64_t pc, int way) {
    uint64_t skew = way == 0 ? pc >> 1 : 0;
    return (int)((pc ^ pc >> 2 ^ skew) & 1) * WAYS + way;
}

static uint16_t tag_of(uint64_t pc) {
    return (pc >> 1 ^ pc >> 11) & TEN_BITS;
}

LoopLookup loops_predict(const Loops *loops, uint64_t pc) {
#pragma GCC unroll 4
    for (int way = 0; way < WAYS; way++) {
        int index = entry_index(pc, way);
        const LoopEntry *entry = &loops->entries[index];
        if (entry->tag == tag_of(pc))
            return (LoopLookup){
                .entry = (int8_t)index,
                .valid =
                    entry->confidence == MOST_CONFIDENT || entry->confidence * entry->trips > 128,
                .taken = entry->continues != (entry->trip + 1 == entry->trips),
            };
    }
    return (LoopLookup){.entry = -1};
}

static void leave_loop(LoopEntry *entry, bool taken) {
    if (entry->trip != entry->trips) {
        entry->trips = entry->trips ? 0 : entry->trip;
        entry->confidence = 0;
    } else if (entry->trips >= 3) {
        entry->confidence += entry->confidence < MOST_CONFIDENT;
    } else {
        *entry = (LoopEntry){.tag = entry->tag, .continues = taken};
    }
    entry->trip = 0;
}

static void count_trip(LoopEntry *entry, bool taken) {
    entry->trip = (entry->trip + 1) & TEN_BITS;
    if (entry->trip > entry->trips)
        entry->trips = entry->confidence = 0;
    if (taken != entry->continues)
        leave_loop(entry, taken);
}

/* A misprediction is taken for the end of a loop. */
static void try_to_allocate(Loops *loops, const Branch *branch, Random *random) {
    uint64_t draw = random_next(random);
    if (draw % 4)
        return;
    LoopEntry *entry = &loops->entries[entry_index(branch->pc, (int)(draw / 4 % WAYS))];
    if (entry->age)
        entry->age--;
    else
        *entry =
            (LoopEntry){.tag = tag_of(branch->pc), .age = FIRST_AGE, .continues = !branch->taken};
}

void loops_learn(Loops *loops, const Branch *branch, LoopLookup lookup, bool tage_taken,
                 bool final_taken, Random *random) {
    if (lookup.entry < 0) {
        if (final_taken != branch->taken)
            try_to_allocate(loops, branch, random);
        return;
    }
    LoopEntry *entry = &loops->entries[lookup.entry];
    if (lookup.valid) {
        if (final_taken != lookup.taken)
            loops->trust = saturate(loops->trust, lookup.taken == branch->taken, 7);
        if (lookup.taken != branch->taken) {
            *entry = (LoopEntry){.tag = entry->tag, .continues = entry->continues};
            return;
        }
        if (lookup.taken != tage_taken || random_next(random) % 8 == 0)
            entry->age += entry->age < MOST_AGE;
    }
    count_trip(entry, branch->taken);
}
