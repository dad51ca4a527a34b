/* The branch hash table: the latest outcomes of the conditional branches in each bucket. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

enum { BRANCH_BUCKETS = 1024, BRANCH_OUTCOMES = 32 };

typedef struct BranchHistory {
    uint32_t buckets[BRANCH_BUCKETS];
} BranchHistory;

/* Returns the bucket as it was. It takes every row, since a test would often be mispredicted. */
static inline uint32_t branch_history_pass(BranchHistory *history, uint64_t pc, bool conditional,
                                           bool taken) {
    uint32_t *bucket = &history->buckets[pc / 4 % BRANCH_BUCKETS], before = *bucket;
    *bucket = before << conditional | (uint32_t)(conditional & taken);
    return before & -(uint32_t)conditional;
}

/* The network's input: +1 where an earlier outcome agrees with this one, and -1 where not. */
static inline void branch_history_unfold(uint32_t bucket, bool taken,
                                         float agreement[BRANCH_OUTCOMES]) {
    uint32_t agrees = taken ? bucket : ~bucket;
    for (int i = 0; i < BRANCH_OUTCOMES; i++)
        agreement[i] = (float)(int)(agrees >> i & 1) * 2 - 1;
}
