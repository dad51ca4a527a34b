/* How each kind of TAGE allocates entries and updates them. */
#include "uarch/branch/tage/tage.h"

static bool one_in(Random *random, unsigned count) {
    return random_next(random) % count == 0;
}

static bool is_weak(const TageEntry *entry) {
    return tage_strength(entry->counter) == STRENGTH_WEAK;
}

static bool has_table(const Tage *tage, int table) {
    return table <= tage->table_count && tage->places[table] != NO_PLACE;
}

static TageEntry *entry_in(const Tage *tage, const TageLookup *lookup, int table) {
    unsigned place = tage->places[table];
    return tage_entries(tage) + lookup->keys.entries[place % 2][place / 2];
}

static void take_entry(const Tage *tage, const TageLookup *lookup, int table, bool taken) {
    *entry_in(tage, lookup, table) =
        (TageEntry){lookup->keys.tags[tage->places[table] / 2], taken ? 0 : -1, 0};
}

static void age_entries(Tage *tage) {
    TageEntry *entries = tage_entries(tage);
    bool halves = tage->kind != TAGE_8KB;
    for (size_t i = 0; i < tage->entry_count; i++)
        entries[i].useful =
            halves ? entries[i].useful >> 1 : entries[i].useful - (entries[i].useful > 0);
}

/* Takes entries in longer tables, starting up to three above the provider. If every one is useful,
 * the first gives way. */
static void allocate_plain(Tage *tage, const TageLookup *lookup, bool taken, Random *random) {
    uint64_t draw = random_next(random) & low_bits(tage->table_count - lookup->provider - 1);
    int first = lookup->provider + 1 + (int)(draw & 1) + ((draw & 3) == 3);
    bool any_free = false;
    for (int table = lookup->provider + 1; table <= tage->table_count; table++)
        any_free |= !entry_in(tage, lookup, table)->useful;
    if (!any_free)
        entry_in(tage, lookup, first)->useful = 0;
    int left = tage->settings.allocations;
    for (int table = first; table <= tage->table_count && left; table++)
        if (!entry_in(tage, lookup, table)->useful) {
            take_entry(tage, lookup, table, taken);
            left--;
        }
}

/* Failed allocations raise the pressure, and at a limit every entry ages. */
static void add_pressure(Tage *tage, int change) {
    tage->ageing = MAX(tage->ageing + change, 0);
    if (tage->ageing >> tage->settings.ageing_log) {
        age_entries(tage);
        tage->ageing = 0;
    }
}

/* One or two pairs above the provider, on either side of the pair. Counts tables from 0. */
static int first_candidate(const TageLookup *lookup, Random *random) {
    int pair = (lookup->provider + (one_in(random, 4) ? 3 : 1)) / 2;
    return 2 * pair + one_in(random, 2);
}

/* An entry that is still useful resists, and returns the pressure that it adds. */
static int resist(TageEntry *entry, Random *random) {
    if (entry->useful > 1 || !is_weak(entry))
        return 2;
    if (one_in(random, 8))
        entry->useful = 0;
    return 1;
}

static void allocate_8kb(Tage *tage, const TageLookup *lookup, bool taken, Random *random) {
    int left = tage->settings.allocations;
    int pressure = 0;
    for (int at = first_candidate(lookup, random); at < tage->table_count && left; at += 2)
        for (int side = 0; side < 2 && left && has_table(tage, (at ^ side) + 1); side++) {
            int table = (at ^ side) + 1;
            TageEntry *entry = entry_in(tage, lookup, table);
            if (entry->useful) {
                pressure += resist(entry, random);
                continue;
            }
            take_entry(tage, lookup, table, taken);
            entry->useful = one_in(random, 32);
            pressure -= 5;
            left--;
            at += 2;
        }
    add_pressure(tage, pressure);
}

/* Here an entry with a strong counter resists too, and is weakened. */
static void allocate_64kb(Tage *tage, const TageLookup *lookup, bool taken, Random *random) {
    int left = tage->settings.allocations;
    int pressure = 0;
    for (int at = first_candidate(lookup, random); at < tage->table_count && left; at += 2)
        for (int side = 0; side < 2; side++) {
            int table = (at ^ side) + 1;
            if (!has_table(tage, table))
                continue;
            TageEntry *entry = entry_in(tage, lookup, table);
            if (entry->useful) {
                pressure++;
            } else if (tage_strength(entry->counter) > STRENGTH_FAIR) {
                entry->counter = (int8_t)(entry->counter + (entry->counter > 0 ? -1 : 1));
            } else {
                take_entry(tage, lookup, table, taken);
                pressure -= 2;
                left--;
                at += 2;
                break;
            }
        }
    add_pressure(tage, pressure);
}

static void learn_bimodal(Tage *tage, uint32_t index, bool taken) {
    uint8_t *high = tage_bimodal(tage, index);
    uint8_t *low = tage_hysteresis(tage, index);
    uint8_t counter = (uint8_t)(2 * *high + *low);
    counter_learn(&counter, 2, taken);
    *high = counter / 2;
    *low = counter % 2;
}

static inline void learn_entry(const Tage *tage, TageEntry *entry, bool taken) {
    bool was_weak = is_weak(entry);
    entry->counter = saturate(entry->counter, taken, tage->settings.counter_bits);
    if (tage->kind == TAGE_8KB && (was_weak || is_weak(entry)))
        entry->useful = 0;
}

static void learn_alternate(Tage *tage, const TageLookup *lookup, bool taken) {
    if (lookup->alternate)
        learn_entry(tage, tage_entries(tage) + lookup->alternate_entry, taken);
    else
        learn_bimodal(tage, lookup->bimodal, taken);
}

static void learn_plain_provider(Tage *tage, const TageLookup *lookup, bool taken) {
    TageEntry *provider = tage_entries(tage) + lookup->provider_entry;
    learn_entry(tage, provider, taken);
    if (!provider->useful)
        learn_alternate(tage, lookup, taken);
    counter_learn_if(lookup->taken != lookup->alternate_taken, &provider->useful,
                     tage->settings.useful_bits, lookup->taken == taken);
}

static void learn_paired_provider(Tage *tage, const TageLookup *lookup, bool taken) {
    TageEntry *entries = tage_entries(tage);
    TageEntry *provider = entries + lookup->provider_entry;
    bool right = lookup->provider_taken == taken;
    if (is_weak(provider) && !right)
        learn_alternate(tage, lookup, taken);
    learn_entry(tage, provider, taken);
    if (is_weak(provider))
        provider->useful = 0;
    if (!right)
        return;
    if (lookup->alternate_taken != taken)
        counter_learn(&provider->useful, tage->settings.useful_bits, true);
    else if (provider->useful == 1 && lookup->alternate &&
             tage_strength(entries[lookup->alternate_entry].counter) == STRENGTH_FULL)
        provider->useful = 0;
}

void tage_learn(Tage *tage, const TageLookup *lookup, bool taken, bool final_taken,
                Random *random) {
    bool wanted = lookup->taken != taken && lookup->provider < tage->table_count;
    if (lookup->provider && lookup->strength == STRENGTH_WEAK) {
        wanted &= lookup->provider_taken != taken;
        int8_t *distrust = &tage->distrust_new[tage_distrust_index(tage, lookup)];
        if (lookup->provider_taken != lookup->alternate_taken)
            *distrust =
                saturate(*distrust, lookup->alternate_taken == taken, tage->settings.distrust_bits);
    }
    if (tage->kind == TAGE_PLAIN) {
        if (wanted)
            allocate_plain(tage, lookup, taken, random);
        if (!(++tage->ageing & low_bits((unsigned)tage->settings.ageing_log)))
            age_entries(tage);
    } else if (wanted && (final_taken != taken || one_in(random, 32))) {
        /* If the corrector or the loop predictor put it right, there is seldom need. */
        (tage->kind == TAGE_8KB ? allocate_8kb : allocate_64kb)(tage, lookup, taken, random);
    }
    if (!lookup->provider)
        learn_bimodal(tage, lookup->bimodal, taken);
    else if (tage->kind == TAGE_PLAIN)
        learn_plain_provider(tage, lookup, taken);
    else
        learn_paired_provider(tage, lookup, taken);
}
