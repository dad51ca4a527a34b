/* The three parts of TAGE-SC-L (Seznec, 2016), at its 8 KB size. */
#pragma once
#include "base/random.h"
#include "uarch/branch/predictor.h"
#include "uarch/branch/tage/tage_hash.h"

enum { TAGE_BIMODAL_ENTRIES = 4096 };

typedef struct Tage {
    const TageKernel *kernel;
    TageHistory history;
    TageEntry entries[TAGE_ENTRIES];
    uint8_t bimodal[TAGE_BIMODAL_ENTRIES], hysteresis[TAGE_BIMODAL_ENTRIES / 4];
    int8_t distrust_new[8];
    int pressure; /* failed allocations, net; at a limit every entry ages */
} Tage;

typedef struct TageLookup {
    TageKeys keys;
    uint8_t provider, alternate; /* the two longest tables that match */
    bool taken, provider_taken, alternate_taken;
    bool alternate_firm;
    uint8_t strength; /* 1, 3, 5 or 7 */
} TageLookup;

static inline int tage_strength(int counter) {
    return counter >= 0 ? 2 * counter + 1 : -2 * counter - 1;
}

static inline int tage_distrust_index(const TageLookup *lookup) {
    return (lookup->provider - 1) / 8 * 2 + lookup->alternate_firm;
}

void tage_start(Tage *tage);
void tage_predict(const Tage *tage, uint64_t pc, TageLookup *lookup);
void tage_learn(Tage *tage, const Branch *branch, const TageLookup *lookup, bool final_taken,
                Random *random);
void tage_extend_history(Tage *tage, const Branch *branch);

/* The loop predictor counts the trips of a few regular loops. */
typedef struct LoopEntry {
    uint16_t tag, trips, trip;
    uint8_t confidence, age;
    bool continues; /* the direction that stays in the loop */
} LoopEntry;

typedef struct Loops {
    LoopEntry entries[8];
    int8_t trust;
} Loops;

typedef struct LoopLookup {
    int8_t entry; /* -1 on a miss */
    bool valid, taken;
} LoopLookup;

LoopLookup loops_predict(const Loops *loops, uint64_t pc);
void loops_learn(Loops *loops, const Branch *branch, LoopLookup lookup, bool tage_taken,
                 bool final_taken, Random *random);

/* The statistical corrector sums small counters, and overrules the others where they are biased. */
enum { CORRECTOR_ENTRIES = 128, CORRECTOR_TABLES = 10, CORRECTOR_GROUPS = 5 };

typedef struct Corrector {
    int8_t counters[CORRECTOR_TABLES][CORRECTOR_ENTRIES];
    int8_t weights[CORRECTOR_GROUPS][8];
    int threshold;
    int8_t branch_thresholds[64];
    int8_t trust_medium, trust_high; /* in the others, by TAGE's strength */
    uint16_t global_history, backward_history;
    uint8_t local_histories[64], backward_run;
} Corrector;

typedef struct CorrectorLookup {
    int16_t sum, threshold;
    bool proposed, taken;
} CorrectorLookup;

void corrector_start(Corrector *corrector);
CorrectorLookup corrector_predict(const Corrector *corrector, uint64_t pc, const TageLookup *tage,
                                  bool proposed);
void corrector_learn(Corrector *corrector, const Branch *branch, const TageLookup *tage,
                     CorrectorLookup lookup);
