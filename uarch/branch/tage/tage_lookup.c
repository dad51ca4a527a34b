/* TAGE's history and its prediction. */
#include "uarch/branch/tage/tage.h"

/* The bits that a branch adds, the first lowest. */
typedef struct NewBits {
    uint32_t bits;
    unsigned count;
} NewBits;

static inline NewBits extend_plain_path(Tage *tage, const Branch *branch, uint32_t pc) {
    tage->history.path = (tage->history.path << 1 | (pc & 1)) & tage->kept_path;
    return (NewBits){branch->taken, 1};
}

/* A branch adds two bits that mix its address and direction, and an indirect one three. */
static inline NewBits extend_mixed_path(Tage *tage, const Branch *branch, uint32_t pc) {
    NewBits new = {pc ^ pc >> 2 ^ branch->taken, 2};
    uint32_t mix = pc ^ pc >> 2 ^ pc >> 4;
    if (!(branch->kind & BRANCH_DIRECT)) {
        uint32_t target = (uint32_t)(branch->next_pc >> tage->shift);
        if (!is_conditional(branch)) {
            new.count = 3;
        } else if (branch->taken) {
            new.bits ^= target >> 2;
            mix ^= target >> 2 ^ target >> 4;
        }
    }
    uint32_t path = (tage->history.path << 1 ^ (mix & 127)) << 1 ^ (mix >> 1 & 127);
    if (new.count == 3)
        path = path << 1 ^ (mix >> 2 & 127);
    tage->history.path = path & tage->kept_path;
    return new;
}

/* Returns how many bits the folds must now take in. */
ALWAYS_INLINE unsigned extend_ring(Tage *tage, const Branch *branch) {
    if (tage->taken_only && !branch->taken)
        return 0;
    uint32_t pc = (uint32_t)(branch->pc >> tage->shift);
    NewBits new = tage->kind == TAGE_PLAIN ? extend_plain_path(tage, branch, pc)
                                           : extend_mixed_path(tage, branch, pc);
    if (tage->taken_only)
        new = (NewBits){pc >> 2 ^ (uint32_t)(branch->next_pc >> tage->shift >> 3), 2};
    uint8_t *ring = tage_ring(tage);
    uint32_t position = tage->history.position;
    uint32_t mask = tage->geometry.ring_mask;
    unsigned recent = ring[position];
    /* Three bytes are written whatever the count. Those past it are written again before use. */
#pragma GCC unroll 3
    for (unsigned i = 0; i < MOST_BITS_OF_A_BRANCH; i++) {
        recent = recent << 1 | (new.bits >> i & 1);
        ring[(position + 1 + i) & mask] = (uint8_t)recent;
    }
    tage->history.position = (position + new.count) & mask;
    return new.count;
}

static inline void fold_in(Tage *tage, unsigned count) {
    if (count)
        tage->kernel->fold(&tage->geometry, &tage->history, tage_ring(tage), count);
}

void tage_extend_history(Tage *tage, const Branch *branch) {
    fold_in(tage, extend_ring(tage, branch));
}

void tage_extend_history_over(Tage *tage, const Branch *branches, size_t count) {
    unsigned unfolded = 0;
    for (size_t i = 0; i < count; i++) {
        if (unfolded + MOST_BITS_OF_A_BRANCH > tage->most_folded) {
            fold_in(tage, unfolded);
            unfolded = 0;
        }
        unfolded += extend_ring(tage, &branches[i]);
    }
    fold_in(tage, unfolded);
}

/* As `%`, by a reciprocal. The quotient is at most 1 short, since the reciprocal is. */
static inline uint32_t remainder_by(uint64_t value, const Rotation *rotation) {
    uint64_t quotient = (uint64_t)((unsigned __int128)value * rotation->reciprocal >> 64);
    uint32_t rest = (uint32_t)(value - quotient * rotation->banks);
    return rest - (rest >= rotation->banks ? rotation->banks : 0);
}

static inline uint32_t first_bank(const Tage *tage, uint64_t pc, const Rotation *rotation) {
    return remainder_by(pc ^ (tage->history.path & rotation->path_mask), rotation);
}

static inline uint32_t find_keys(const Tage *tage, uint64_t pc, TageKeys *keys) {
    TageQuery query = {.pc = (uint32_t)pc};
    if (tage->kind != TAGE_PLAIN) {
        query.short_bank = first_bank(tage, pc, &tage->short_tags);
        query.long_bank = first_bank(tage, pc, &tage->long_tags);
    }
    return tage->kernel->match(&tage->geometry, &tage->history, tage_entries(tage), &query, keys);
}

void tage_find_keys(const Tage *tage, uint64_t pc, TageKeys *keys) {
    find_keys(tage, pc >> tage->shift, keys);
}

/* The place of the longest match, plus 1; 0 if there is none. */
static inline unsigned longest(uint32_t matches) {
    return 63 - (unsigned)__builtin_clzll((uint64_t)matches << 1 | 1);
}

static inline uint32_t entry_at(const TageKeys *keys, unsigned place) {
    return keys->entries[place % 2][place / 2];
}

static inline uint8_t strength_of(const Tage *tage, int counter) {
    int strength = tage_strength(counter);
    if (strength == (1 << tage->settings.counter_bits) - 1)
        return STRENGTH_FULL;
    return (uint8_t)(strength > STRENGTH_MEDIUM ? STRENGTH_FAIR : strength);
}

void tage_predict(const Tage *tage, uint64_t pc, TageLookup *lookup) {
    pc >>= tage->shift;
    uint32_t matches = find_keys(tage, pc, &lookup->keys);
    unsigned provider = longest(matches);
    unsigned alternate = longest(matches & ~(uint32_t)((uint64_t)1 << provider >> 1));
    const TageEntry *entries = tage_entries(tage);
    lookup->provider = tage->tables[provider];
    lookup->alternate = tage->tables[alternate];
    lookup->bimodal = (uint32_t)(tage->kind == TAGE_PLAIN ? pc : pc ^ pc >> 2) &
                      low_bits((unsigned)tage->settings.bimodal_log);
    if (alternate) {
        lookup->alternate_entry = entry_at(&lookup->keys, alternate - 1);
        int counter = (int)entries[lookup->alternate_entry].counter;
        lookup->alternate_taken = counter >= 0;
        lookup->alternate_firm = tage_strength(counter) > STRENGTH_WEAK;
    } else {
        uint8_t high_bit = *tage_bimodal(tage, lookup->bimodal);
        lookup->alternate_taken = high_bit;
        lookup->alternate_firm = high_bit == *tage_hysteresis(tage, lookup->bimodal);
    }
    if (!provider) {
        lookup->taken = lookup->provider_taken = lookup->alternate_taken;
        lookup->strength = lookup->alternate_firm ? STRENGTH_FULL : STRENGTH_WEAK;
        return;
    }
    lookup->provider_entry = entry_at(&lookup->keys, provider - 1);
    int counter = (int)entries[lookup->provider_entry].counter;
    lookup->provider_taken = counter >= 0;
    lookup->strength = strength_of(tage, counter);
    bool distrusted = lookup->strength == STRENGTH_WEAK &&
                      tage->distrust_new[tage_distrust_index(tage, lookup)] >= 0;
    lookup->taken = distrusted ? lookup->alternate_taken : lookup->provider_taken;
}
