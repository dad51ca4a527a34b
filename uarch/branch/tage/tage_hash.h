/* TAGE's hashes of its history, which take most of its time: one lane for each history length. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

/* Tables are numbered from 1, in pairs that share a length. 0 is the bimodal table. */
enum { TAGE_TABLES = 30, TAGE_PAIRS = TAGE_TABLES / 2, TAGE_LANES = 16, TAGE_RING = 1024 };

/* Tables with short tags share some banks, and those with long tags the others. */
enum { TAGE_SHORT_PAIRS = 5, TAGE_SHORT_BANKS = 9, TAGE_LONG_BANKS = 17, TAGE_BANK_BITS = 7 };
enum { TAGE_BANK_MASK = (1 << TAGE_BANK_BITS) - 1 };
enum { TAGE_ENTRIES = (TAGE_SHORT_BANKS + TAGE_LONG_BANKS) << TAGE_BANK_BITS };
enum { TAGE_FOLD_A_BITS = 13, TAGE_FOLD_B_BITS = 11, TAGE_PATH_BITS = 27 };

/* X(pair, history length), geometric. The last lane is spare. */
/* clang-format off */
#define TAGE_LENGTHS(X)                                                                            \
    X(0, 4) X(1, 6) X(2, 9) X(3, 13) X(4, 19) X(5, 29) X(6, 43) X(7, 63) X(8, 94) X(9, 139)        \
    X(10, 206) X(11, 306) X(12, 454) X(13, 674) X(14, 1000) X(15, 1000)
/* clang-format on */

#define TAGE_INDEX_FOLD_BITS(pair) ((pair) % 2 ? 19 : 17)
#define TAGE_TAG_BITS(pair) ((pair) < TAGE_SHORT_PAIRS ? 8 : 12)

/* Only the middle lengths have both tables of their pair. Bit n stands for table n. */
enum { TAGE_PRESENT = 0x555fffd4 };

static inline bool tage_has_table(int table) {
    return TAGE_PRESENT >> table & 1;
}

typedef struct TageEntry {
    uint16_t tag;
    int8_t counter;
    uint8_t useful;
} TageEntry;

typedef struct TageHistory {
    uint32_t index_folds[TAGE_LANES];
    uint32_t tag_folds[TAGE_LANES]; /* fold A in the low half, and B in the high */
    uint32_t path;
    unsigned position;
    uint8_t ring[2 * TAGE_RING]; /* twice over; at each position, the eight bits up to it */
} TageHistory;

typedef struct TageKeys {
    uint16_t indices[1 + 2 * TAGE_LANES]; /* by table */
    uint16_t tags[TAGE_LANES];            /* by pair */
} TageKeys;

typedef struct TageKernel {
    /* Shifts the last `count` bits of the ring into the folds, and the oldest out. At most 3. */
    void (*fold)(TageHistory *history, int count);
    /* Fills `keys` for the tables present, and returns a bit for each whose entry matches. */
    uint32_t (*match)(const TageHistory *history, const TageEntry *entries, uint64_t pc,
                      TageKeys *keys);
} TageKernel;

extern const TageKernel tage_kernel_plain, tage_kernel_avx2;

/* Tables take their banks in a rotation, which starts where the branch and its path say. */
static inline unsigned tage_first_short_bank(const TageHistory *history, uint64_t pc) {
    return (pc ^ (history->path & 0xf)) % TAGE_SHORT_BANKS;
}

static inline unsigned tage_first_long_bank(const TageHistory *history, uint64_t pc) {
    return (pc ^ (history->path & 0x1fffffff)) % TAGE_LONG_BANKS;
}
