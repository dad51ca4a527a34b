#include "dse/storage.h"

#include <stdio.h>

enum { ADDRESS_BITS = 48, LINE_OFFSET_BITS = 6, LINE_STATE_BITS = 2 };
enum { ENTRY_BITS = 128, FRONT_END_STAGES = 4 };

const char STORAGE_MEANING[] = "cache data, tags and state, the direction predictor's tables, and "
                               "16 bytes for each entry of the ROB, the queues and the TLBs";

static int floor_log2(uint64_t value) {
    return 63 - __builtin_clzll(value);
}

static uint64_t cache_bits(CacheShape shape) {
    uint64_t sets = (uint64_t)(shape.size / LINE_BYTES / shape.assoc);
    int tag = ADDRESS_BITS - LINE_OFFSET_BITS - floor_log2(sets);
    int age = floor_log2(2 * (uint64_t)shape.assoc - 1);
    return sets * (uint64_t)shape.assoc * (uint64_t)(8 * LINE_BYTES + tag + age + LINE_STATE_BITS);
}

uint64_t storage_bytes(const Design *design) {
    static const uint64_t predictor_bits[PREDICTOR_KINDS] = {[PREDICTOR_LOCAL] = 2048,
                                                             [PREDICTOR_BIMODE] = 3 * 8192 * 2,
                                                             [PREDICTOR_TOURNAMENT] =
                                                                 2048 * (11 + 2) + 2 * 8192 * 2,
                                                             [PREDICTOR_TAGE_SC_L] = 8 * 8192};
    const CoreTable *core = &design->core;
    int entries = design->fetch_width * FRONT_END_STAGES + design->rob_size + core->fetch_queue +
                  core->issue_queue + core->load_queue + core->store_queue + core->l1d_mshrs +
                  core->l1i_mshrs + core->l2_mshrs + design->dtlb.entries + design->itlb.entries;
    uint64_t bits = cache_bits(design->l1d) + cache_bits(design->l1i) + cache_bits(design->l2) +
                    predictor_bits[design->branch_predictor] + (uint64_t)entries * ENTRY_BITS;
    return (bits + 7) / 8;
}

ShortText format_storage(uint64_t bytes) {
    ShortText text;
    if (bytes < 1 << 20)
        snprintf(text.text, sizeof text.text, "%.1fKiB", (double)bytes / 0x1p10);
    else
        snprintf(text.text, sizeof text.text, "%.3fMiB", (double)bytes / 0x1p20);
    return text;
}
