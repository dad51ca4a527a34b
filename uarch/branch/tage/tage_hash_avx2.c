/* The twin of tage_hash.c, eight history lengths at a time. */
#include "uarch/branch/tage/tage_hash.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx2")))
#define INLINE static inline __attribute__((always_inline)) TARGET

typedef uint32_t Lanes __attribute__((vector_size(32), aligned(4), may_alias));

#define LOW_BITS(count) ((1U << (count)) - 1)
#define PER_LANE(name, X) static const uint32_t name[TAGE_LANES] = {TAGE_LENGTHS(X)}

#define FOLD_BITS(pair, length) TAGE_INDEX_FOLD_BITS(pair),
#define INDEX_EXIT(pair, length) (length) % TAGE_INDEX_FOLD_BITS(pair),
#define A_EXIT(pair, length) (length) % TAGE_FOLD_A_BITS,
#define B_EXIT(pair, length) 16 + (length) % TAGE_FOLD_B_BITS,
#define PATH_MASK(pair, length) LOW_BITS((length) < TAGE_PATH_BITS ? (length) : TAGE_PATH_BITS),
#define PC_SHIFT(pair, length) (pair) < 3 ? 7 - 2 * (pair) : 2 * (pair)-5,
#define TAG_BITS(pair, length) TAGE_TAG_BITS(pair),
#define LEAVING(pair, length) now[-(length)],

PER_LANE(fold_bits, FOLD_BITS);
PER_LANE(index_exits, INDEX_EXIT);
PER_LANE(a_exits, A_EXIT);
PER_LANE(b_exits, B_EXIT);
PER_LANE(path_masks, PATH_MASK);
PER_LANE(pc_shifts, PC_SHIFT);
PER_LANE(tag_bits, TAG_BITS);

/* The turn of each pair's second table in the rotation of banks. Its first comes just before. */
static const uint32_t turns[TAGE_LANES] = {0, 1, 2, 4, 6, 1, 3, 5, 7, 9, 10, 11, 12, 13, 14, 14};

INLINE Lanes half_of(const uint32_t *lanes, int half) {
    return ((const Lanes *)lanes)[half];
}

INLINE void fold_half(TageHistory *history, int half, int count, uint32_t in, Lanes out) {
    Lanes bits = half_of(fold_bits, half);
    Lanes index =
        half_of(history->index_folds, half) << count ^ in ^ out << half_of(index_exits, half);
    ((Lanes *)history->index_folds)[half] = (index ^ index >> bits) & ((1 << bits) - 1);
    Lanes tags = half_of(history->tag_folds, half) << count ^ in * 0x10001 ^
                 out << half_of(a_exits, half) ^ out << half_of(b_exits, half);
    tags ^= (tags >> TAGE_FOLD_A_BITS & 7) ^ (tags >> TAGE_FOLD_B_BITS & 7 << 16);
    ((Lanes *)history->tag_folds)[half] =
        tags & (LOW_BITS(TAGE_FOLD_A_BITS) | LOW_BITS(TAGE_FOLD_B_BITS) << 16);
}

TARGET static void fold(TageHistory *history, int count) {
    typedef uint8_t Bytes __attribute__((vector_size(TAGE_LANES)));
    const uint8_t *now = history->ring + TAGE_RING + history->position;
    uint32_t mask = LOW_BITS(count);
    uint32_t in = *now & mask;
    __m128i out = (__m128i)(Bytes){TAGE_LENGTHS(LEAVING)};
    fold_half(history, 0, count, in, (Lanes)_mm256_cvtepu8_epi32(out) & mask);
    fold_half(history, 1, count, in, (Lanes)_mm256_cvtepu8_epi32(_mm_srli_si128(out, 8)) & mask);
}

/* Only the three shortest lengths rotate; a shift by 7 and one by 0 leave the others alone. */
INLINE Lanes rotate(Lanes value, int half) {
    const Lanes by = {1, 3, 5, 7, 7, 7, 7, 7};
    if (half)
        return value;
    return (value << by & TAGE_BANK_MASK) + (value >> (TAGE_BANK_BITS - by));
}

typedef struct Banks {
    Lanes first, count, base;
} Banks;

INLINE Lanes bank_start(Banks banks, Lanes turn) {
    Lanes bank = banks.first + turn;
    bank = (Lanes)_mm256_min_epu32((__m256i)bank, (__m256i)(bank - banks.count));
    return (bank + banks.base) << TAGE_BANK_BITS;
}

typedef struct Hashes {
    Lanes tags, first, second; /* the last two index the pair's tables */
} Hashes;

INLINE Hashes hash_half(const TageHistory *history, uint32_t pc, int half, Lanes shorter,
                        Banks banks) {
    Lanes path = history->path & half_of(path_masks, half);
    path = rotate((path & TAGE_BANK_MASK) ^ rotate(path >> TAGE_BANK_BITS, half), half);
    Lanes index = half_of(history->index_folds, half);
    Lanes row = pc ^ pc >> half_of(pc_shifts, half) ^ index ^ path;
    row = (row ^ row >> TAGE_BANK_BITS ^ row >> 2 * TAGE_BANK_BITS) & TAGE_BANK_MASK;

    Lanes folds = half_of(history->tag_folds, half);
    Lanes bits = half_of(tag_bits, half);
    Lanes tag = shorter << 2 ^ (pc ^ pc >> 2) ^ index;
    tag = tag >> 1 ^ (tag & 1) << 10 ^ path ^ (folds & 0xffff) ^ folds >> 15;
    tag = (tag ^ tag >> bits) & ((1 << bits) - 1);

    Lanes turn = half_of(turns, half);
    Lanes turn_before = (Lanes)_mm256_subs_epu16((__m256i)turn, _mm256_set1_epi32(1));
    return (Hashes){tag, bank_start(banks, turn_before) | row,
                    bank_start(banks, turn) | (row ^ (tag & TAGE_BANK_MASK))};
}

INLINE __m256i gather(const TageEntry *entries, __m256i indices) {
    return _mm256_i32gather_epi32((const int *)entries, indices, sizeof *entries);
}

/* Sixteen-bit lanes in the order of the tables. */
INLINE __m256i compare(__m256i first, __m256i second, Lanes tags) {
    __m256i found = _mm256_blend_epi16(first, _mm256_slli_epi32(second, 16), 0xaa);
    return _mm256_cmpeq_epi16(found, (__m256i)(tags | tags << 16));
}

TARGET static uint32_t match(const TageHistory *history, const TageEntry *entries, uint64_t pc,
                             TageKeys *keys) {
    const Lanes zero = {0};
    const Lanes is_short = {~0U, ~0U, ~0U, ~0U, ~0U};
    Banks long_banks = {zero + tage_first_long_bank(history, pc), zero + TAGE_LONG_BANKS,
                        zero + TAGE_SHORT_BANKS};
    Banks mixed_banks = {(is_short & tage_first_short_bank(history, pc)) |
                             (~is_short & long_banks.first),
                         (is_short & TAGE_SHORT_BANKS) | (~is_short & long_banks.count),
                         ~is_short & long_banks.base};

    __m256i one_up = _mm256_setr_epi32(7, 0, 1, 2, 3, 4, 5, 6);
    __m256i low_up = _mm256_permutevar8x32_epi32((__m256i)half_of(history->index_folds, 0), one_up);
    __m256i high_up =
        _mm256_permutevar8x32_epi32((__m256i)half_of(history->index_folds, 1), one_up);
    Hashes low = hash_half(history, (uint32_t)pc, 0,
                           (Lanes)_mm256_blend_epi32(low_up, (__m256i)zero, 1), mixed_banks);
    Hashes high = hash_half(history, (uint32_t)pc, 1, (Lanes)_mm256_blend_epi32(high_up, low_up, 1),
                            long_banks);

    _mm256_storeu_si256((__m256i *)(keys->indices + 1), (__m256i)(low.first | low.second << 16));
    _mm256_storeu_si256((__m256i *)(keys->indices + 1 + TAGE_LANES),
                        (__m256i)(high.first | high.second << 16));
    __m256i tags = _mm256_packus_epi32((__m256i)low.tags, (__m256i)high.tags);
    _mm256_storeu_si256((__m256i *)keys->tags, _mm256_permute4x64_epi64(tags, 0xd8));

    /* Pairs 3 to 9 have a first table, so one gather serves both halves. */
    __m256i firsts =
        gather(entries, _mm256_blend_epi32((__m256i)low.first, (__m256i)high.first, 3));
    __m256i equal =
        _mm256_packs_epi16(compare(firsts, gather(entries, (__m256i)low.second), low.tags),
                           compare(firsts, gather(entries, (__m256i)high.second), high.tags));
    return (uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(equal, 0xd8)) << 1 &
           TAGE_PRESENT;
}

const TageKernel tage_kernel_avx2 = {fold, match};
#endif
