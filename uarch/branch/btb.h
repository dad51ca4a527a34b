/* A set-associative branch target buffer with partial tags. */
#pragma once
#include "uarch/design/machine.h"
#include "uarch/replacement/policy.h"

typedef struct BtbEntry {
    uint64_t target;
    uint16_t target_micro_pc;
    uint8_t length, kind; /* of the branch */
} BtbEntry;

typedef struct TargetBuffer {
    unsigned shift, tag_shift;
    uint32_t set_mask, tag_mask;
    size_t ways, bytes;
    const Policy *policy;
    PolicyState policy_state;
    /* In one block, by set and way. */
    BtbEntry *entries;
    uint64_t *policy_words;
    uint32_t *tags;
    uint16_t *filled; /* by set: ways fill in order and are never emptied */
} TargetBuffer;

/* `spec` outlives it. */
bool target_buffer_init(TargetBuffer *btb, const BtbSpec *spec, Error *error);
void target_buffer_release(TargetBuffer *btb);
void target_buffer_copy(TargetBuffer *to, const TargetBuffer *from);

static inline size_t target_buffer_set(const TargetBuffer *btb, uint64_t pc) {
    return pc >> btb->shift & btb->set_mask;
}

static inline uint32_t target_buffer_tag(const TargetBuffer *btb, uint64_t pc) {
    return (uint32_t)(pc >> btb->tag_shift) & btb->tag_mask;
}

/* NULL on a miss. Changes nothing. */
static inline const BtbEntry *target_buffer_probe(const TargetBuffer *btb, uint64_t pc) {
    size_t set = target_buffer_set(btb, pc);
    size_t first = set * btb->ways;
    for (size_t at = first; at < first + btb->filled[set]; at++)
        if (btb->tags[at] == target_buffer_tag(btb, pc))
            return &btb->entries[at];
    return NULL;
}

/* The same, and the policy hears of a hit. */
static inline const BtbEntry *target_buffer_look_up(TargetBuffer *btb, uint64_t pc) {
    const BtbEntry *entry = target_buffer_probe(btb, pc);
    if (entry && btb->ways > 1 && btb->policy->touch) {
        size_t first = target_buffer_set(btb, pc) * btb->ways;
        btb->policy->touch(&btb->policy_state, btb->policy_words + first,
                           (int)(entry - btb->entries - (ptrdiff_t)first));
    }
    return entry;
}

/* Like gem5's, this takes a victim even if the branch has a way already. The lower of the two ways
 * then answers, and its target may be the stale one. */
void target_buffer_record(TargetBuffer *btb, uint64_t pc, BtbEntry entry);
