/* The twin of tage_hash.c, eight history lengths at a time. */
#include "uarch/branch/tage/lanes_avx2.h"
#include "uarch/branch/tage/tage_hash.h"

#ifdef __x86_64__
TARGET static void fold(const TageGeometry *geometry, TageHistory *history, const uint8_t *ring,
                        unsigned count) {
    const Lanes zero = {0};
    Lanes mask = zero + low_bits(count);
    Lanes in = ring[history->position] & mask;
    Lanes position = zero + history->position;
    Lanes by = zero + count;
    Lanes ring_mask = zero + geometry->ring_mask;
#pragma GCC unroll 2
    for (int half = 0; half < 2; half++) {
        /* The word ends at the byte wanted: one that began there could overlap the newest bytes,
         * and would wait for their stores. */
        Lanes at = (position - eight(geometry->length, half)) & ring_mask;
        Lanes out = gather_at_bytes(ring - RING_PADDING, at) >> 8 * RING_PADDING & mask;
#pragma GCC unroll 3
        for (int which = 0; which < TAGE_FOLDS; which++) {
            Lanes word = eight(history->folds[which], half) << by ^ in ^
                         out << eight(geometry->fold_exit[which], half);
            ((Lanes *)history->folds[which])[half] =
                (word ^ word >> eight(geometry->fold_bits[which], half)) &
                eight(geometry->fold_mask[which], half);
        }
    }
}

INLINE Lanes rotate(const TageGeometry *geometry, int half, Lanes value) {
    return (value << eight(geometry->path_left, half) & eight(geometry->row_mask, half)) +
           (value >> eight(geometry->path_right, half));
}

/* Each lane gets the row fold of the lane before it, and the first gets 0. */
INLINE Lanes shorter_folds(const TageHistory *history, int half) {
    const __m256i one_up = _mm256_setr_epi32(7, 0, 1, 2, 3, 4, 5, 6);
    __m256i low = _mm256_permutevar8x32_epi32((__m256i)eight(history->folds[FOLD_ROW], 0), one_up);
    __m256i high = _mm256_permutevar8x32_epi32((__m256i)eight(history->folds[FOLD_ROW], 1), one_up);
    return (Lanes)(half ? _mm256_blend_epi32(high, low, 1)
                        : _mm256_blend_epi32(low, _mm256_setzero_si256(), 1));
}

/* Stores the indices of one way, and returns its entries. */
INLINE __m256i look_up(const TageGeometry *geometry, const TageEntry *entries, int half, int way,
                       Lanes first_bank, Lanes row, TageKeys *keys) {
    Lanes bank = first_bank + eight(geometry->turn[way], half);
    /* A bank that needs no wrapping underflows here, and loses. */
    bank = (Lanes)_mm256_min_epu32((__m256i)bank, (__m256i)(bank - eight(geometry->banks, half)));
    Lanes index = eight(geometry->first_entry, half) + (bank << eight(geometry->row_bits, half)) +
                  (row & eight(geometry->row_mask, half));
    ((Lanes *)keys->entries[way])[half] = index;
    return _mm256_i32gather_epi32((const int *)entries, (__m256i)index, sizeof *entries);
}

typedef struct HalfMatch {
    __m256i tags;
    __m256i equal; /* in sixteen-bit lanes, in the order of the tables */
} HalfMatch;

INLINE HalfMatch match_half(const TageGeometry *geometry, const TageHistory *history,
                            const TageEntry *entries, const TageQuery *query, int half,
                            TageKeys *keys) {
    uint32_t pc = query->pc;
    Lanes row_bits = eight(geometry->row_bits, half);
    Lanes path = history->path & eight(geometry->path_mask, half);
    Lanes high = rotate(geometry, half, path >> row_bits);
    path = rotate(geometry, half, (path & eight(geometry->row_mask, half)) ^ high);

    Lanes row_fold = eight(history->folds[FOLD_ROW], half);
    Lanes row = pc ^ pc >> eight(geometry->pc_shift, half) ^ row_fold ^ path;
    Lanes tag =
        eight(history->folds[FOLD_TAG], half) ^ eight(history->folds[FOLD_TAG_SHORTER], half) << 1;
    if (geometry->mixes_more) {
        Lanes mix = shorter_folds(history, half) << 2 ^ (pc ^ pc >> 2) ^ row_fold;
        tag ^= mix >> 1 ^ (mix & 1) << 10 ^ path;
        tag ^= tag >> eight(geometry->tag_bits, half);
        row ^= row >> row_bits ^ row >> row_bits >> row_bits;
    } else {
        tag ^= pc;
    }
    tag &= eight(geometry->tag_mask, half);

    Lanes is_long = eight(geometry->has_long_tags, half);
    Lanes first_bank = (is_long & query->long_bank) | (~is_long & query->short_bank);
    __m256i found = look_up(geometry, entries, half, 0, first_bank, row, keys);
    if (geometry->paired) {
        __m256i second = look_up(geometry, entries, half, 1, first_bank, row ^ tag, keys);
        found = _mm256_blend_epi16(found, _mm256_slli_epi32(second, 16), 0xaa);
    }
    return (HalfMatch){(__m256i)tag, _mm256_cmpeq_epi16(found, (__m256i)(tag | tag << 16))};
}

TARGET static uint32_t match(const TageGeometry *geometry, const TageHistory *history,
                             const TageEntry *entries, const TageQuery *query, TageKeys *keys) {
    enum { UNPACK_ORDER = 0xd8 }; /* a pack interleaves its operands by 64 bits */
    HalfMatch low = match_half(geometry, history, entries, query, 0, keys);
    HalfMatch high = match_half(geometry, history, entries, query, 1, keys);
    __m256i tags = _mm256_packus_epi32(low.tags, high.tags);
    _mm256_storeu_si256((__m256i *)keys->tags, _mm256_permute4x64_epi64(tags, UNPACK_ORDER));
    __m256i equal = _mm256_packs_epi16(low.equal, high.equal);
    return (uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(equal, UNPACK_ORDER)) &
           geometry->present;
}

const TageKernel tage_kernel_avx2 = {fold, match};
#endif
