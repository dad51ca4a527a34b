/* The plain kernel. */
#include "uarch/branch/tage/tage_hash.h"

/* Xor is linear, so several bits may enter and leave at once; what overflows wraps around. */
static void fold(const TageGeometry *geometry, TageHistory *history, const uint8_t *ring,
                 unsigned count) {
    uint32_t in = ring[history->position] & low_bits(count);
    PerLane out;
    for (int lane = 0; lane < TAGE_LANES; lane++)
        out[lane] = ring[(history->position - geometry->length[lane]) & geometry->ring_mask] &
                    low_bits(count);
    for (int which = 0; which < TAGE_FOLDS; which++)
        for (int lane = 0; lane < TAGE_LANES; lane++) {
            uint32_t word = history->folds[which][lane] << count ^ in ^
                            out[lane] << geometry->fold_exit[which][lane];
            history->folds[which][lane] = (word ^ word >> geometry->fold_bits[which][lane]) &
                                          geometry->fold_mask[which][lane];
        }
}

static inline uint32_t rotate(const TageGeometry *geometry, int lane, uint32_t value) {
    return (value << geometry->path_left[lane] & geometry->row_mask[lane]) +
           (value >> geometry->path_right[lane]);
}

static inline uint32_t hash_path(const TageGeometry *geometry, int lane, uint32_t path) {
    path &= geometry->path_mask[lane];
    uint32_t high = rotate(geometry, lane, path >> geometry->row_bits[lane]);
    return rotate(geometry, lane, (path & geometry->row_mask[lane]) ^ high);
}

static uint32_t match(const TageGeometry *geometry, const TageHistory *history,
                      const TageEntry *entries, const TageQuery *query, TageKeys *keys) {
    const uint32_t *row_folds = history->folds[FOLD_ROW];
    uint32_t pc = query->pc;
    uint32_t matches = 0;
    for (int lane = 0; lane < TAGE_LANES; lane++) {
        uint32_t row_bits = geometry->row_bits[lane];
        uint32_t path = hash_path(geometry, lane, history->path);
        uint32_t row = pc ^ pc >> geometry->pc_shift[lane] ^ row_folds[lane] ^ path;
        uint32_t tag = history->folds[FOLD_TAG][lane] ^ history->folds[FOLD_TAG_SHORTER][lane] << 1;
        if (geometry->mixes_more) {
            uint32_t mix = (lane ? row_folds[lane - 1] << 2 : 0) ^ pc ^ pc >> 2 ^ row_folds[lane];
            tag ^= mix >> 1 ^ (mix & 1) << 10 ^ path;
            tag ^= tag >> geometry->tag_bits[lane];
            row ^= row >> row_bits ^ row >> row_bits >> row_bits;
        } else {
            tag ^= pc;
        }
        tag &= geometry->tag_mask[lane];
        keys->tags[lane] = (uint16_t)tag;
        uint32_t first_bank = geometry->has_long_tags[lane] ? query->long_bank : query->short_bank;
        for (int way = 0; way <= geometry->paired; way++) {
            uint32_t bank = first_bank + geometry->turn[way][lane];
            bank -= bank < geometry->banks[lane] ? 0 : geometry->banks[lane];
            uint32_t index = geometry->first_entry[lane] + (bank << row_bits) +
                             ((way ? row ^ tag : row) & geometry->row_mask[lane]);
            keys->entries[way][lane] = index;
            matches |= (uint32_t)(entries[index].tag == tag) << (2 * lane + way);
        }
    }
    return matches & geometry->present;
}

const TageKernel tage_kernel_plain = {fold, match};
