/* TAGE (Seznec and Michaud, 2006): a bimodal table, and tagged tables indexed by ever longer
 * histories. TAGE-SC-L's two kinds (Seznec, 2016) pair their tables and pool them in banks. */
#pragma once
#include "base/random.h"
#include "uarch/branch/tage/room.h"
#include "uarch/branch/tage/settings.h"
#include "uarch/branch/tage/tage_hash.h"

/* Tables are numbered from 1, and 0 is the bimodal table. Some numbers have no table. */
enum { MAX_TAGE_TABLES = 36, NO_PLACE = 0xff, MOST_BITS_OF_A_BRANCH = 3 };

/* How strong a counter is, whatever its width. A branch that was passed over has no strength. */
enum { STRENGTH_WEAK = 1, STRENGTH_FAIR = 3, STRENGTH_MEDIUM = 5, STRENGTH_FULL = 7 };

/* The banks that tables with tags of one length take in turn. */
typedef struct Rotation {
    uint32_t banks, path_mask;
    uint64_t reciprocal; /* UINT64_MAX / banks */
} Rotation;

typedef struct Tage {
    TageGeometry geometry;
    TageHistory history;
    const TageKernel *kernel;
    TageKind kind;
    TageSettings settings;
    unsigned shift;
    unsigned most_folded; /* bits that the folds can take in at once */
    bool taken_only;
    int table_count;
    uint8_t places[MAX_TAGE_TABLES + 1]; /* 2 * lane + way, by table */
    uint8_t tables[2 * TAGE_LANES + 1];  /* by that place plus 1 */
    Rotation short_tags, long_tags;
    uint32_t kept_path;
    size_t entry_count;
    size_t entries_at, bimodal_at, hysteresis_at, ring_at;
    int8_t distrust_new[10];
    int64_t ageing; /* when this reaches a limit, every entry becomes less useful */
} Tage;

typedef struct TageLookup {
    TageKeys keys;
    uint32_t bimodal, provider_entry, alternate_entry;
    uint8_t provider, alternate; /* the two longest tables that match */
    bool taken, provider_taken, alternate_taken;
    bool alternate_firm;
    uint8_t strength;
} TageLookup;

static inline TageEntry *tage_entries(const Tage *tage) {
    return table_at(tage, tage->entries_at);
}

static inline uint8_t *tage_ring(const Tage *tage) {
    return (uint8_t *)table_at(tage, tage->ring_at) + RING_PADDING;
}

static inline uint8_t *tage_bimodal(const Tage *tage, uint32_t index) {
    return (uint8_t *)table_at(tage, tage->bimodal_at) + index;
}

/* Neighbours share the low bit of their two-bit counters. */
static inline uint8_t *tage_hysteresis(const Tage *tage, uint32_t index) {
    return (uint8_t *)table_at(tage, tage->hysteresis_at) +
           (index >> tage->settings.hysteresis_share_log);
}

static inline int tage_strength(int counter) {
    return counter >= 0 ? 2 * counter + 1 : -2 * counter - 1;
}

static inline int tage_distrust_index(const Tage *tage, const TageLookup *lookup) {
    return tage->kind == TAGE_PLAIN ? 0 : (lookup->provider - 1) / 8 * 2 + lookup->alternate_firm;
}

/* `tage` is zeros. Up to `undone` branches may be taken back from its history. */
void tage_lay_out(Tage *tage, const TageSpec *spec, const PredictorSetup *setup, unsigned undone,
                  Room *room);
void tage_start(Tage *tage);

void tage_find_keys(const Tage *tage, uint64_t pc, TageKeys *keys);
void tage_predict(const Tage *tage, uint64_t pc, TageLookup *lookup);
void tage_extend_history(Tage *tage, const Branch *branch);
void tage_extend_history_over(Tage *tage, const Branch *branches, size_t count);
void tage_learn(Tage *tage, const TageLookup *lookup, bool taken, bool final_taken, Random *random);
