#include "uarch/branch/tage/loops.h"

typedef struct LoopEntry {
    uint16_t tag, trips, trip;
    uint8_t confidence, age;
    bool continues; /* the direction that stays in the loop */
} LoopEntry;

/* Way w looks in set `set ^ skew >> w`. */
typedef struct LoopKey {
    uint32_t set, skew;
    uint16_t tag;
} LoopKey;

void loops_lay_out(Loops *loops, const TageSpec *spec, unsigned shift, Room *room) {
    const LoopSettings *settings = spec->loops;
    unsigned sets_log = (unsigned)(settings->entries_log - settings->ways_log);
    *loops = (Loops){
        .settings = *settings,
        .eager = spec->kind != TAGE_PLAIN,
        .trust = -1,
        .shift = shift,
        .sets_log = sets_log,
        .set_mask = low_bits(sets_log),
        .tag_mask = low_bits((unsigned)settings->tag_bits),
        .entries_at = room_take(room, loops, sizeof(LoopEntry) << settings->entries_log),
    };
}

static inline LoopKey key_of(const Loops *loops, uint64_t pc) {
    uint64_t shifted = pc >> loops->shift;
    if (!loops->settings.skewed)
        return (LoopKey){shifted & loops->set_mask, 0,
                         (uint16_t)(shifted >> loops->sets_log & loops->tag_mask)};
    uint64_t high = pc >> loops->sets_log;
    return (LoopKey){(shifted ^ pc) & loops->set_mask, high & loops->set_mask,
                     (uint16_t)((high ^ high >> loops->settings.tag_bits) & loops->tag_mask)};
}

static inline uint32_t index_of(LoopKey key, unsigned ways_log, unsigned way) {
    return ((key.set ^ key.skew >> way) << ways_log) + way;
}

static inline LoopEntry *entry_at(const Loops *loops, uint32_t index) {
    return (LoopEntry *)table_at(loops, loops->entries_at) + index;
}

static inline bool stays_when(const Loops *loops, const LoopEntry *entry) {
    return entry->continues || !loops->settings.either_direction;
}

static inline LoopLookup look_in(const Loops *loops, uint32_t index) {
    const LoopEntry *entry = entry_at(loops, index);
    return (LoopLookup){
        .entry = (int32_t)index,
        .valid = entry->confidence == low_bits((unsigned)loops->settings.confidence_bits) ||
                 (loops->eager && entry->confidence * entry->trips > 128),
        .taken = stays_when(loops, entry) != (entry->trip + 1 == entry->trips),
    };
}

static inline LoopLookup search(const Loops *loops, LoopKey key, unsigned ways_log) {
    unsigned ways = 1U << ways_log;
#pragma GCC unroll 4
    for (unsigned way = 0; way < ways; way++)
        if (entry_at(loops, index_of(key, ways_log, way))->tag == key.tag)
            return look_in(loops, index_of(key, ways_log, way));
    return (LoopLookup){.entry = -1};
}

LoopLookup loops_predict(const Loops *loops, uint64_t pc) {
    enum { USUAL_WAYS_LOG = 2 }; /* for which the search is unrolled */
    LoopKey key = key_of(loops, pc);
    unsigned ways_log = (unsigned)loops->settings.ways_log;
    return ways_log == USUAL_WAYS_LOG ? search(loops, key, USUAL_WAYS_LOG)
                                      : search(loops, key, ways_log);
}

static void forget_length(const Loops *loops, LoopEntry *entry) {
    if (entry->trips && loops->settings.age_resets)
        entry->age = 0;
    entry->trips = entry->confidence = 0;
}

static void leave_loop(const Loops *loops, LoopEntry *entry, bool taken) {
    if (entry->trip != entry->trips) {
        uint16_t trips = entry->trips ? 0 : entry->trip;
        forget_length(loops, entry);
        entry->trips = trips;
    } else if (entry->trips >= 3) {
        counter_learn(&entry->confidence, loops->settings.confidence_bits, true);
    } else {
        *entry = (LoopEntry){.tag = entry->tag, .continues = taken};
    }
    entry->trip = 0;
}

static void count_trip(const Loops *loops, LoopEntry *entry, bool taken) {
    entry->trip = (uint16_t)((entry->trip + 1U) & low_bits((unsigned)loops->settings.trip_bits));
    if (entry->trip > entry->trips)
        forget_length(loops, entry);
    if (taken != stays_when(loops, entry))
        leave_loop(loops, entry, taken);
}

/* Takes the first way of age 0 from a random one on, and ages those before it. */
static void try_to_allocate(const Loops *loops, const Branch *branch, Random *random) {
    const LoopSettings *settings = &loops->settings;
    uint64_t draw = random_next(random);
    if (settings->sparing && draw % 4)
        return;
    LoopKey key = key_of(loops, branch->pc);
    unsigned ways = 1U << settings->ways_log;
    for (unsigned i = 0; i < (settings->sparing ? 1 : ways); i++) {
        LoopEntry *entry = entry_at(
            loops, index_of(key, (unsigned)settings->ways_log, (draw / 4 + i) & (ways - 1)));
        if (!entry->age) {
            *entry = (LoopEntry){.tag = key.tag,
                                 .trip = (uint16_t)settings->first_trip,
                                 .age = (uint8_t)settings->first_age,
                                 .continues = !branch->taken};
            return;
        }
        entry->age--;
    }
}

void loops_learn(Loops *loops, const Branch *branch, LoopLookup lookup, bool tage_taken,
                 bool final_taken, Random *random) {
    const LoopSettings *settings = &loops->settings;
    if (lookup.entry < 0) {
        /* A misprediction is taken for the end of a loop. */
        if (settings->either_direction ? final_taken != branch->taken : branch->taken)
            try_to_allocate(loops, branch, random);
        return;
    }
    LoopEntry *entry = entry_at(loops, (uint32_t)lookup.entry);
    if (lookup.valid) {
        bool right = lookup.taken == branch->taken;
        if (final_taken != lookup.taken)
            loops->trust = saturate(loops->trust, right, settings->trust_bits);
        if (!right) {
            *entry = (LoopEntry){.tag = entry->tag, .continues = entry->continues};
            return;
        }
        if (lookup.taken != tage_taken || (loops->eager && random_next(random) % 8 == 0))
            counter_learn(&entry->age, settings->age_bits, true);
    }
    count_trip(loops, entry, branch->taken);
}
