/* A cache of indirect branches' targets, indexed by address, history and the last such targets. */
#pragma once
#include "base/random.h"
#include "uarch/design/machine.h"

/* More than can be taken back at once, with the longest path before them. */
enum { PATH_RING = 8192 };

typedef struct IndirectWay {
    uint64_t target; /* 0: none */
    uint32_t tag;
    uint16_t target_micro_pc;
} IndirectWay;

typedef struct Indirect {
    IndirectSpec spec;
    unsigned path_step; /* each older target is shifted by so many more bits */
    unsigned path_count;
    Random random;
    uint32_t path[PATH_RING];
    IndirectWay ways[];
} Indirect;

/* The spec has sets. `free` ends it. */
Indirect *indirect_create(const IndirectSpec *spec, Error *error);
void indirect_copy(Indirect *to, const Indirect *from);

/* NULL on a miss. */
const IndirectWay *indirect_look_up(const Indirect *indirect, uint64_t pc, uint32_t history);
void indirect_learn(Indirect *indirect, uint64_t pc, uint32_t history, uint64_t target,
                    uint16_t micro_pc);

static inline void indirect_extend_path(Indirect *indirect, uint64_t target) {
    indirect->path[indirect->path_count++ % PATH_RING] = (uint32_t)(target >> indirect->spec.shift);
}

static inline void indirect_shorten_path(Indirect *indirect) {
    indirect->path_count -= indirect->path_count > 0;
}
