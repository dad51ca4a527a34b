#include "uarch/branch/btb.h"

#include <stdlib.h>
#include <string.h>

bool target_buffer_init(TargetBuffer *btb, const BtbSpec *spec, Error *error) {
    size_t count = (size_t)spec->entries;
    size_t sets = count / (size_t)spec->assoc;
    *btb = (TargetBuffer){
        .shift = (unsigned)spec->shift,
        .tag_shift = (unsigned)(spec->shift + __builtin_ctzll(sets)),
        .set_mask = (uint32_t)sets - 1,
        /* Bits past 32 would tell apart only branches that lie gigabytes from each other. */
        .tag_mask = spec->tag_bits < 32 ? (1U << spec->tag_bits) - 1 : UINT32_MAX,
        .ways = (size_t)spec->assoc,
        .bytes = count * (sizeof *btb->entries + sizeof *btb->policy_words + sizeof *btb->tags) +
                 sets * sizeof *btb->filled,
        .policy = spec->policy.plugin->functions,
        .policy_state = {.values = spec->policy.values, .ways = spec->assoc},
    };
    void *block = allocate(1, btb->bytes, error);
    if (!block)
        return false;
    btb->entries = block;
    btb->policy_words = (uint64_t *)(btb->entries + count);
    btb->tags = (uint32_t *)(btb->policy_words + count);
    btb->filled = (uint16_t *)(btb->tags + count);
    return true;
}

void target_buffer_release(TargetBuffer *btb) {
    free(btb->entries);
}

void target_buffer_copy(TargetBuffer *to, const TargetBuffer *from) {
    memcpy(to->entries, from->entries, from->bytes);
    const int32_t *values = to->policy_state.values;
    to->policy_state = from->policy_state;
    to->policy_state.values = values;
}

void target_buffer_record(TargetBuffer *btb, uint64_t pc, BtbEntry entry) {
    size_t set = target_buffer_set(btb, pc);
    size_t first = set * btb->ways;
    uint64_t *words = btb->policy_words + first;
    int way = btb->filled[set] < btb->ways ? btb->filled[set]++
                                           : btb->policy->victim(&btb->policy_state, words);
    if (btb->policy->insert)
        btb->policy->insert(&btb->policy_state, words, way);
    btb->tags[first + (size_t)way] = target_buffer_tag(btb, pc);
    btb->entries[first + (size_t)way] = entry;
}
