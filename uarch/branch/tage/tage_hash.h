/* TAGE's hashes of its history, which take most of its time. Each history length has a lane, and
 * each lane one table or a pair of them. */
#pragma once
#include "uarch/branch/shared/counters.h"

enum { TAGE_LANES = 16 };
enum { FOLD_ROW, FOLD_TAG, FOLD_TAG_SHORTER, TAGE_FOLDS };

/* A kernel reads the word that ends at a byte of the ring, so this many bytes precede the ring. */
enum { RING_PADDING = 3 };

typedef uint32_t PerLane[TAGE_LANES];

typedef struct TageEntry {
    uint16_t tag;
    int8_t counter;
    uint8_t useful;
} TageEntry;

/* In a spare lane every mask is 0, so it names entry 0. */
typedef struct TageGeometry {
    PerLane length;
    PerLane fold_bits[TAGE_FOLDS], fold_mask[TAGE_FOLDS];
    PerLane fold_exit[TAGE_FOLDS]; /* where the bit that leaves the history has got to */
    PerLane path_mask, path_left, path_right, pc_shift;
    PerLane row_bits, row_mask, tag_bits, tag_mask;
    /* Tables with short tags share some banks, and those with long tags the others. They take them
     * in a rotation, which starts where the branch and its path say. */
    PerLane first_entry, banks, turn[2], has_long_tags;
    uint32_t present; /* bit 2 * lane + way: that table exists */
    uint32_t ring_mask;
    bool paired;
    bool mixes_more; /* the 8 KB predictor folds longer words, and mixes the path into its tags */
} TageGeometry;

/* A fold is the lane's history, cut into words of `fold_bits` that are xored together. */
typedef struct TageHistory {
    PerLane folds[TAGE_FOLDS];
    uint32_t path;
    uint32_t position; /* in the ring, whose every byte holds the eight bits of history up to it */
} TageHistory;

typedef struct TageKeys {
    PerLane entries[2]; /* by way */
    uint16_t tags[TAGE_LANES];
} TageKeys;

typedef struct TageQuery {
    uint32_t pc;
    uint32_t short_bank, long_bank; /* where each rotation starts */
} TageQuery;

typedef struct TageKernel {
    /* Shifts the ring's last `count` bits into the folds, and the oldest out. They must fit
     * in a byte, and in the narrowest fold. */
    void (*fold)(const TageGeometry *geometry, TageHistory *history, const uint8_t *ring,
                 unsigned count);
    /* Fills `keys` for the tables present, and returns a bit for each whose entry matches. */
    uint32_t (*match)(const TageGeometry *geometry, const TageHistory *history,
                      const TageEntry *entries, const TageQuery *query, TageKeys *keys);
} TageKernel;

extern const TageKernel tage_kernel_plain, tage_kernel_avx2;
