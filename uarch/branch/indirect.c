#include "uarch/branch/indirect.h"

#include <string.h>

static size_t bytes_of(const IndirectSpec *spec) {
    return sizeof(Indirect) + (size_t)spec->sets * (size_t)spec->ways * sizeof(IndirectWay);
}

Indirect *indirect_create(const IndirectSpec *spec, Error *error) {
    Indirect *indirect = allocate(1, bytes_of(spec), error);
    if (!indirect)
        return NULL;
    indirect->spec = *spec;
    indirect->path_step = (unsigned)(__builtin_ctz((unsigned)spec->sets) / spec->path_length);
    return indirect;
}

void indirect_copy(Indirect *to, const Indirect *from) {
    memcpy(to, from, bytes_of(&from->spec));
}

static size_t first_way(const Indirect *indirect, uint64_t pc, uint32_t history) {
    const IndirectSpec *spec = &indirect->spec;
    uint64_t hash = pc >> spec->shift;
    if (spec->hash_history)
        hash ^= history & ((1U << spec->history_bits) - 1);
    unsigned length = spec->hash_targets ? (unsigned)spec->path_length : 0;
    for (unsigned age = 0; age < length && age < indirect->path_count; age++)
        hash ^= indirect->path[(indirect->path_count - 1 - age) % PATH_RING] >>
                age * indirect->path_step;
    return (hash & (size_t)(spec->sets - 1)) * (size_t)spec->ways;
}

static uint32_t tag_of(const Indirect *indirect, uint64_t pc) {
    return (uint32_t)(pc >> indirect->spec.shift & (((uint64_t)1 << indirect->spec.tag_bits) - 1));
}

const IndirectWay *indirect_look_up(const Indirect *indirect, uint64_t pc, uint32_t history) {
    const IndirectWay *set = indirect->ways + first_way(indirect, pc, history);
    for (int way = 0; way < indirect->spec.ways; way++)
        if (set[way].tag == tag_of(indirect, pc) && set[way].target)
            return &set[way];
    return NULL;
}

/* The victim is random, even if a way is empty. */
void indirect_learn(Indirect *indirect, uint64_t pc, uint32_t history, uint64_t target,
                    uint16_t micro_pc) {
    IndirectWay *set = indirect->ways + first_way(indirect, pc, history);
    uint32_t tag = tag_of(indirect, pc);
    int ways = indirect->spec.ways;
    int way = 0;
    while (way < ways && set[way].tag != tag)
        way++;
    if (way == ways)
        way = (int)random_below(&indirect->random, (uint64_t)ways);
    set[way] = (IndirectWay){target, tag, micro_pc};
}
