/* How TAGE allocates entries and updates them. */
#include "base/util.h"
#include "uarch/branch/tage/tage.h"

enum { COUNTER_BITS = 3, MOST_USEFUL = 3, MAX_ALLOCATIONS = 2, MAX_PRESSURE = 1024 };

static bool one_in(Random *random, unsigned count) {
    return random_next(random) % count == 0;
}

static bool is_weak(const TageEntry *entry) {
    return tage_strength(entry->counter) == 1;
}

static void add_pressure(Tage *tage, int change) {
    tage->pressure = MAX(tage->pressure + change, 0);
    if (tage->pressure < MAX_PRESSURE)
        return;
    for (size_t i = 0; i < COUNT_OF(tage->entries); i++)
        tage->entries[i].useful -= tage->entries[i].useful > 0;
    tage->pressure = 0;
}

/* An entry that is still useful resists, and returns the pressure that it adds. */
static int resist(TageEntry *entry, Random *random) {
    if (entry->useful > 1 || !is_weak(entry))
        return 2;
    if (one_in(random, 8))
        entry->useful = 0;
    return 1;
}

/* Takes entries in tables longer than the provider, starting one or two pairs up. */
static void allocate_entries(Tage *tage, const TageLookup *lookup, bool taken, Random *random) {
    int first = (lookup->provider + (one_in(random, 4) ? 3 : 1)) / 2 * 2 + one_in(random, 2);
    int allocated = 0;
    int pressure = 0;
    for (int at = first; at < TAGE_TABLES && allocated < MAX_ALLOCATIONS; at += 2)
        for (int side = 0; side < 2 && allocated < MAX_ALLOCATIONS; side++) {
            int table = (at ^ side) + 1;
            if (table > TAGE_TABLES || !tage_has_table(table))
                break;
            TageEntry *entry = &tage->entries[lookup->keys.indices[table]];
            if (entry->useful) {
                pressure += resist(entry, random);
                continue;
            }
            *entry =
                (TageEntry){lookup->keys.tags[(table - 1) / 2], taken ? 0 : -1, one_in(random, 32)};
            allocated++;
            at += 2;
        }
    add_pressure(tage, pressure - 5 * allocated);
}

/* Four neighbours share the low bit of their two-bit counters. */
static void learn_bimodal(Tage *tage, unsigned index, bool taken) {
    uint8_t counter = 2 * tage->bimodal[index] + tage->hysteresis[index / 4];
    counter_learn(&counter, taken);
    tage->bimodal[index] = counter / 2;
    tage->hysteresis[index / 4] = counter % 2;
}

static void learn_entry(TageEntry *entry, bool taken) {
    bool was_weak = is_weak(entry);
    entry->counter = saturate(entry->counter, taken, COUNTER_BITS);
    if (was_weak || is_weak(entry))
        entry->useful = 0;
}

static void learn_provider(Tage *tage, const TageLookup *lookup, bool taken) {
    TageEntry *provider = &tage->entries[lookup->keys.indices[lookup->provider]];
    TageEntry *alternate =
        lookup->alternate ? &tage->entries[lookup->keys.indices[lookup->alternate]] : NULL;
    bool right = lookup->provider_taken == taken;
    if (is_weak(provider) && !right) {
        if (alternate)
            learn_entry(alternate, taken);
        else
            learn_bimodal(tage, lookup->keys.indices[0], taken);
    }
    learn_entry(provider, taken);
    if (!right)
        return;
    if (lookup->alternate_taken != taken)
        provider->useful += provider->useful < MOST_USEFUL;
    else if (alternate && tage_strength(alternate->counter) == 7 && provider->useful == 1)
        provider->useful = 0;
}

void tage_learn(Tage *tage, const Branch *branch, const TageLookup *lookup, bool final_taken,
                Random *random) {
    bool taken = branch->taken;
    bool wanted = lookup->taken != taken && lookup->provider < TAGE_TABLES;
    if (lookup->provider && lookup->strength == 1) {
        wanted &= lookup->provider_taken != taken;
        int8_t *distrust = &tage->distrust_new[tage_distrust_index(lookup)];
        if (lookup->provider_taken != lookup->alternate_taken)
            *distrust = saturate(*distrust, lookup->alternate_taken == taken, 5);
    }
    /* If the corrector or the loop predictor put it right, there is seldom need. */
    if (wanted && (final_taken != taken || one_in(random, 32)))
        allocate_entries(tage, lookup, taken, random);
    if (lookup->provider)
        learn_provider(tage, lookup, taken);
    else
        learn_bimodal(tage, lookup->keys.indices[0], taken);
}
