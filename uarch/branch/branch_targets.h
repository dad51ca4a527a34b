/* Where taken branches go: the BTB, the return stack and the indirect predictor. A target of 0
 * means that none is known. */
#pragma once
#include "base/random.h"

#include <stdbool.h>
#include <stddef.h>

enum { BTB_ENTRIES = 4096, RETURN_ENTRIES = 16, INDIRECT_SETS = 256, INDIRECT_WAYS = 2 };

/* Direct-mapped, and for direct branches only. */
typedef struct Btb {
    struct {
        uint32_t tag;
        int32_t offset;
    } entries[BTB_ENTRIES];
} Btb;

/* Sixteen bits of the address, and a bit that an empty entry lacks. */
static inline uint32_t btb_tag(uint64_t pc) {
    return (uint16_t)(pc / 4 / BTB_ENTRIES) | 1U << 16;
}

static inline uint64_t btb_find(const Btb *btb, uint64_t pc) {
    size_t index = pc / 4 % BTB_ENTRIES;
    return (pc + btb->entries[index].offset) & -(uint64_t)(btb->entries[index].tag == btb_tag(pc));
}

static inline void btb_record(Btb *btb, uint64_t pc, uint64_t target) {
    size_t index = pc / 4 % BTB_ENTRIES;
    btb->entries[index].tag = btb_tag(pc);
    btb->entries[index].offset = (int32_t)(target - pc);
}

/* A ring: deep calls overwrite the oldest addresses, and returns past them find stale ones. */
typedef struct ReturnStack {
    uint64_t addresses[RETURN_ENTRIES];
    unsigned top;
} ReturnStack;

static inline void return_push(ReturnStack *stack, uint64_t address) {
    stack->top = (stack->top + 1) % RETURN_ENTRIES;
    stack->addresses[stack->top] = address;
}

static inline uint64_t return_pop(ReturnStack *stack) {
    uint64_t address = stack->addresses[stack->top];
    stack->top = (stack->top + RETURN_ENTRIES - 1) % RETURN_ENTRIES;
    return address;
}

typedef struct IndirectSet {
    uint64_t targets[INDIRECT_WAYS];
    uint16_t tags[INDIRECT_WAYS];
} IndirectSet;

/* A path holds 16 bits of each of the last indirect targets, the latest lowest. */
static inline uint64_t path_extend(uint64_t path, uint64_t target) {
    return path << 16 | (uint16_t)(target / 4);
}

static inline size_t indirect_index(uint64_t pc, unsigned history, uint64_t path) {
    return (pc / 4 ^ history ^ path ^ path >> (16 + 2) ^ path >> (32 + 4)) % INDIRECT_SETS;
}

/* INDIRECT_WAYS if the branch has no way. */
static inline int indirect_way(const IndirectSet *set, uint64_t pc) {
    int way = 0;
    while (way < INDIRECT_WAYS && !(set->tags[way] == (uint16_t)(pc / 4) && set->targets[way]))
        way++;
    return way;
}

static inline uint64_t indirect_find(const IndirectSet *set, uint64_t pc) {
    int way = indirect_way(set, pc);
    return way < INDIRECT_WAYS ? set->targets[way] : 0;
}

/* The victim is random, even if a way is empty. */
static inline void indirect_record(IndirectSet *set, uint64_t pc, uint64_t target, Random *random) {
    int way = indirect_way(set, pc);
    if (way == INDIRECT_WAYS)
        way = (int)(random_next(random) % INDIRECT_WAYS);
    set->tags[way] = (uint16_t)(pc / 4);
    set->targets[way] = target;
}
