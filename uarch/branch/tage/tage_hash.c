/* The plain kernel. Its loops are unrolled, so that every length and shift is a constant. */
#include "uarch/branch/tage/tage_hash.h"

#include <stdlib.h>

#define X(pair, length) length,
static const int lengths[TAGE_LANES] = {TAGE_LENGTHS(X)};
#undef X

static inline uint32_t low_bits(int count) {
    return (1U << count) - 1;
}

static inline uint32_t fold_one(uint32_t fold, int bits, int length, int count, uint32_t in,
                                uint32_t out) {
    fold = fold << count ^ in ^ out << length % bits;
    return (fold ^ fold >> bits) & low_bits(bits);
}

static void fold(TageHistory *history, int count) {
    const uint8_t *now = history->ring + TAGE_RING + history->position;
    uint32_t in = *now & low_bits(count);
#pragma GCC unroll 15
    for (int pair = 0; pair < TAGE_PAIRS; pair++) {
        int length = lengths[pair];
        uint32_t out = now[-length] & low_bits(count);
        uint32_t tags = history->tag_folds[pair];
        history->index_folds[pair] = fold_one(history->index_folds[pair],
                                              TAGE_INDEX_FOLD_BITS(pair), length, count, in, out);
        history->tag_folds[pair] =
            fold_one(tags & 0xffff, TAGE_FOLD_A_BITS, length, count, in, out) |
            fold_one(tags >> 16, TAGE_FOLD_B_BITS, length, count, in, out) << 16;
    }
}

static inline uint32_t rotate_by_table(uint32_t value, int table) {
    if (table >= TAGE_BANK_BITS)
        return value;
    return (value << table & TAGE_BANK_MASK) + (value >> (TAGE_BANK_BITS - table));
}

static inline uint32_t hash_path(uint32_t path, int pair) {
    int table = 2 * pair + 1;
    path &= low_bits(lengths[pair] < TAGE_PATH_BITS ? lengths[pair] : TAGE_PATH_BITS);
    uint32_t high = rotate_by_table(path >> TAGE_BANK_BITS, table);
    return rotate_by_table((path & TAGE_BANK_MASK) ^ high, table);
}

static inline uint32_t hash_row(const TageHistory *history, uint32_t pc, int pair) {
    uint32_t row = pc ^ pc >> (abs(TAGE_BANK_BITS - 2 * pair - 1) + 1) ^
                   history->index_folds[pair] ^ hash_path(history->path, pair);
    return (row ^ row >> TAGE_BANK_BITS ^ row >> 2 * TAGE_BANK_BITS) & TAGE_BANK_MASK;
}

static inline uint32_t hash_tag(const TageHistory *history, uint32_t pc, int pair) {
    uint32_t shorter = pair ? history->index_folds[pair - 1] : 0;
    uint32_t tag = shorter << 2 ^ pc ^ pc >> 2 ^ history->index_folds[pair];
    uint32_t folds = history->tag_folds[pair];
    tag = tag >> 1 ^ (tag & 1) << 10 ^ hash_path(history->path, pair) ^ (folds & 0xffff) ^
          folds >> 16 << 1;
    return (tag ^ tag >> TAGE_TAG_BITS(pair)) & low_bits(TAGE_TAG_BITS(pair));
}

static inline unsigned wrap(unsigned bank, unsigned banks) {
    return bank < banks ? bank : bank - banks;
}

static uint32_t match(const TageHistory *history, const TageEntry *entries, uint64_t pc,
                      TageKeys *keys) {
    unsigned short_bank = tage_first_short_bank(history, pc);
    unsigned long_bank = tage_first_long_bank(history, pc);
    uint32_t matches = 0;
#pragma GCC unroll 15
    for (int pair = 0; pair < TAGE_PAIRS; pair++) {
        uint32_t tag = hash_tag(history, (uint32_t)pc, pair);
        uint32_t row = hash_row(history, (uint32_t)pc, pair);
        keys->tags[pair] = (uint16_t)tag;
#pragma GCC unroll 2
        for (int table = 2 * pair + 1; table <= 2 * pair + 2; table++) {
            if (!tage_has_table(table))
                continue;
            unsigned bank = pair < TAGE_SHORT_PAIRS
                                ? wrap(short_bank++, TAGE_SHORT_BANKS)
                                : wrap(long_bank++, TAGE_LONG_BANKS) + TAGE_SHORT_BANKS;
            unsigned index =
                bank << TAGE_BANK_BITS | (table % 2 ? row : row ^ (tag & TAGE_BANK_MASK));
            keys->indices[table] = (uint16_t)index;
            matches |= (uint32_t)(entries[index].tag == tag) << table;
        }
    }
    return matches;
}

const TageKernel tage_kernel_plain = {fold, match};
