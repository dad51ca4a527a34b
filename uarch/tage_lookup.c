/* TAGE's histories, its hashes and its prediction. Loops over tables are unrolled, so that every
 * length and shift is a constant. */
#include "uarch/tage.h"

#include <stdlib.h>
#include <string.h>

enum { BANK_MASK = (1 << TAGE_BANK_BITS) - 1, FIRST_LONG_TABLE = 11, PATH_BITS = 27 };

/* A word of `folds` holds the index hash from bit 0, then two tag hashes, with room to overflow. */
enum { TAG_A_SHIFT = 24, TAG_A_BITS = 13, TAG_B_SHIFT = 44, TAG_B_BITS = 11 };

/* Geometric, from 4 to 1,000. */
static const int history_lengths[TAGE_PAIRS] = {4,  6,   9,   13,  19,  29,  43,  63,
                                                94, 139, 206, 306, 454, 674, 1000};

static inline uint64_t low_bits(int count) {
    return ((uint64_t)1 << count) - 1;
}

static inline int index_fold_bits(int pair) {
    return pair % 2 ? 19 : 17;
}

void tage_start(Tage *tage) {
    memset(tage->hysteresis, 1, sizeof tage->hysteresis);
    tage->pressure = 512;
}

/* Shifts `count` bits into all three hashes, and the bits that leave the history out of them. */
static inline uint64_t fold(uint64_t folds, int pair, int count, uint64_t in, uint64_t out) {
    int length = history_lengths[pair];
    int bits = index_fold_bits(pair);
    uint64_t leaving = (uint64_t)1 << length % bits |
                       (uint64_t)1 << (TAG_A_SHIFT + length % TAG_A_BITS) |
                       (uint64_t)1 << (TAG_B_SHIFT + length % TAG_B_BITS);
    folds = folds << count ^ in ^ out * leaving;
    folds ^= (folds >> bits & 7) ^ (folds >> TAG_A_BITS & (uint64_t)7 << TAG_A_SHIFT) ^
             (folds >> TAG_B_BITS & (uint64_t)7 << TAG_B_SHIFT);
    return folds & (low_bits(bits) | low_bits(TAG_A_BITS) << TAG_A_SHIFT |
                    low_bits(TAG_B_BITS) << TAG_B_SHIFT);
}

void tage_extend_history(Tage *tage, const Branch *branch) {
    uint32_t pc = (uint32_t)branch->pc;
    uint32_t bits = pc ^ pc >> 2 ^ branch->taken;
    uint32_t path = pc ^ pc >> 2 ^ pc >> 4;
    int count = branch->insn_class >= CLASS_JUMP_INDIRECT ? 3 : 2;
    unsigned position = tage->position;
    unsigned recent = tage->history[position % TAGE_HISTORY_RING];
    for (int i = 0; i < count; i++) {
        recent = recent << 1 | (bits >> i & 1);
        tage->history[++position % TAGE_HISTORY_RING] = (uint8_t)recent;
        tage->path = tage->path << 1 ^ (path >> i & 127);
    }
    tage->position = position;
    uint64_t mask = low_bits(count);
    uint64_t in = (recent & mask) * (1 | (uint64_t)1 << TAG_A_SHIFT | (uint64_t)1 << TAG_B_SHIFT);
#pragma GCC unroll 15
    for (int pair = 0; pair < TAGE_PAIRS; pair++) {
        uint64_t out = tage->history[(position - history_lengths[pair]) % TAGE_HISTORY_RING] & mask;
        tage->folds[pair] = fold(tage->folds[pair], pair, count, in, out);
    }
}

static inline uint32_t rotate_by_table(uint32_t value, int table) {
    if (table >= TAGE_BANK_BITS)
        return value;
    return (value << table & BANK_MASK) + (value >> (TAGE_BANK_BITS - table));
}

static inline uint32_t hash_path(uint32_t path, int pair) {
    int table = 2 * pair + 1;
    path &= low_bits(history_lengths[pair] < PATH_BITS ? history_lengths[pair] : PATH_BITS);
    return rotate_by_table((path & BANK_MASK) ^ rotate_by_table(path >> TAGE_BANK_BITS, table),
                           table);
}

static inline uint32_t index_fold(const Tage *tage, int pair) {
    return pair < 0 ? 0 : (uint32_t)(tage->folds[pair] & low_bits(TAG_A_SHIFT));
}

static inline uint32_t hash_index(const Tage *tage, uint32_t pc, int pair) {
    uint32_t index = pc ^ pc >> (abs(TAGE_BANK_BITS - 2 * pair - 1) + 1) ^ index_fold(tage, pair) ^
                     hash_path(tage->path, pair);
    return (index ^ index >> TAGE_BANK_BITS ^ index >> 2 * TAGE_BANK_BITS) & BANK_MASK;
}

static inline uint32_t hash_tag(const Tage *tage, uint32_t pc, int pair) {
    int bits = 2 * pair + 1 < FIRST_LONG_TABLE ? 8 : 12;
    uint32_t tag = index_fold(tage, pair - 1) << 2 ^ pc ^ pc >> 2 ^ index_fold(tage, pair);
    tag = tag >> 1 ^ (tag & 1) << 10 ^ hash_path(tage->path, pair) ^
          (uint16_t)(tage->folds[pair] >> TAG_A_SHIFT) ^ tage->folds[pair] >> (TAG_B_SHIFT - 1);
    return (tag ^ tag >> bits) & low_bits(bits);
}

static inline unsigned wrap(unsigned bank, unsigned banks) {
    return bank < banks ? bank : bank - banks;
}

/* Tables share banks, in a rotation that starts where the branch's path says. Returns a bit for
 * each table that matches. */
static uint32_t match_tables(const Tage *tage, uint64_t pc, TageLookup *lookup) {
    unsigned short_bank = (pc ^ (tage->path & low_bits(history_lengths[0]))) % TAGE_SHORT_BANKS;
    unsigned long_bank =
        (pc ^ (tage->path & low_bits(history_lengths[FIRST_LONG_TABLE / 2]))) % TAGE_LONG_BANKS;
    uint32_t matches = 0;
#pragma GCC unroll 15
    for (int pair = 0; pair < TAGE_PAIRS; pair++) {
        uint32_t tag = hash_tag(tage, (uint32_t)pc, pair);
        uint32_t row = hash_index(tage, (uint32_t)pc, pair);
        lookup->tags[pair] = (uint16_t)tag;
#pragma GCC unroll 2
        for (int table = 2 * pair + 1; table <= 2 * pair + 2; table++) {
            if (!tage_has_table(table))
                continue;
            unsigned bank = table < FIRST_LONG_TABLE
                                ? wrap(short_bank++, TAGE_SHORT_BANKS)
                                : wrap(long_bank++, TAGE_LONG_BANKS) + TAGE_SHORT_BANKS;
            unsigned index = bank << TAGE_BANK_BITS | (table % 2 ? row : row ^ (tag & BANK_MASK));
            lookup->indices[table] = (uint16_t)index;
            matches |= (uint32_t)(tage->entries[index].tag == tag) << table;
        }
    }
    return matches;
}

static inline int highest_bit(uint32_t bits) {
    return 31 - __builtin_clz(bits | 1);
}

void tage_predict(const Tage *tage, uint64_t pc, TageLookup *lookup) {
    uint32_t matches = match_tables(tage, pc, lookup);
    int provider = highest_bit(matches);
    int alternate = highest_bit(matches & ~(1U << provider));
    lookup->provider = (uint8_t)provider;
    lookup->alternate = (uint8_t)alternate;
    unsigned base = lookup->indices[0] = (pc ^ pc >> 2) % TAGE_BIMODAL_ENTRIES;
    if (alternate) {
        int counter = (int)tage->entries[lookup->indices[alternate]].counter;
        lookup->alternate_taken = counter >= 0;
        lookup->alternate_firm = tage_strength(counter) > 1;
    } else {
        lookup->alternate_taken = tage->bimodal[base];
        lookup->alternate_firm = tage->bimodal[base] == tage->hysteresis[base / 4];
    }
    if (!provider) {
        lookup->taken = lookup->provider_taken = lookup->alternate_taken;
        lookup->strength = lookup->alternate_firm ? 7 : 1;
        return;
    }
    int counter = (int)tage->entries[lookup->indices[provider]].counter;
    lookup->provider_taken = counter >= 0;
    lookup->strength = (uint8_t)tage_strength(counter);
    bool distrusted = lookup->strength == 1 && tage->distrust_new[tage_distrust_index(lookup)] >= 0;
    lookup->taken = distrusted ? lookup->alternate_taken : lookup->provider_taken;
}
