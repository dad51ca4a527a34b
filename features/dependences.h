/* Distances, in rows, to the instructions that produced a row's operands. */
#pragma once
#include "base/util.h"
#include "features/features.h"

enum { STORE_SLOTS = 1024, NO_PRODUCER = 255, DISTANCE_BUCKETS = 16 };

typedef struct Dependences {
    uint64_t now; /* the row's number, starting far from 0 so that empty slots look old */
    uint64_t written[REG_COUNT];
    struct {
        uint64_t word, when;
    } stores[STORE_SLOTS];
} Dependences;

/* Forgets every producer. */
static inline void dependences_restart(Dependences *dependences) {
    dependences->now += NO_PRODUCER;
}

static inline void dependences_pass_registers(Dependences *dependences, const Decoded *decoded,
                                              uint8_t producers[PRODUCERS]) {
    uint64_t first = NO_PRODUCER, second = NO_PRODUCER, third = NO_PRODUCER;
    for (int i = 0; i < decoded->source_count; i++) {
        uint64_t distance = dependences->now - dependences->written[decoded->sources[i]];
        third = MIN(third, MAX(second, distance));
        second = MIN(second, MAX(first, distance));
        first = MIN(first, distance);
    }
    producers[0] = (uint8_t)first;
    producers[1] = (uint8_t)second;
    producers[2] = (uint8_t)third;
    for (int i = 0; i < decoded->destination_count; i++)
        dependences->written[decoded->destinations[i]] = dependences->now;
}

/* Stores are tracked by their first and last words of 8 bytes, and loads by their first. */
static inline void dependences_note_store(Dependences *dependences, uint64_t addr, uint32_t size) {
    uint64_t word = addr / 8, last = (addr + size - 1) / 8;
    dependences->stores[word % STORE_SLOTS].word = word;
    dependences->stores[word % STORE_SLOTS].when = dependences->now;
    dependences->stores[last % STORE_SLOTS].word = last;
    dependences->stores[last % STORE_SLOTS].when = dependences->now;
}

static inline uint8_t dependences_find_store(const Dependences *dependences, uint64_t addr) {
    uint64_t word = addr / 8;
    uint64_t distance = dependences->now - dependences->stores[word % STORE_SLOTS].when;
    bool found = dependences->stores[word % STORE_SLOTS].word == word && distance < NO_PRODUCER;
    return found ? (uint8_t)distance : NO_PRODUCER;
}

static inline uint8_t dependences_pass_memory(Dependences *dependences, const Row *row) {
    if (!row->size)
        return NO_PRODUCER;
    const Decoded *decoded = &row->site->decoded;
    /* Models learnt atomics and SVE's stores as loads. */
    bool stores = decoded->insn_class == CLASS_STORE ||
                  (class_is_branch(decoded->insn_class) && decoded->traits & INSN_WRITES);
    if (!stores)
        return dependences_find_store(dependences, row->addr);
    uint8_t producer =
        decoded->traits & INSN_READS ? dependences_find_store(dependences, row->addr) : NO_PRODUCER;
    dependences_note_store(dependences, row->size2 ? row->addr2 : row->addr,
                           row->size2 ? row->size2 : row->size);
    return producer;
}

static inline void dependences_pass(Dependences *dependences, const Row *row,
                                    uint8_t producers[PRODUCERS]) {
    dependences_pass_registers(dependences, &row->site->decoded, producers);
    producers[MEMORY_PRODUCER] = dependences_pass_memory(dependences, row);
    dependences->now++;
}

/* The network's input: exact up to 4, then two buckets to an octave, and the last for none. */
static inline int distance_bucket(unsigned distance) {
    if (distance < 4)
        return (int)distance;
    int octave = 31 - __builtin_clz(distance), bucket = 2 * octave + (distance >> (octave - 1) & 1);
    return distance == NO_PRODUCER ? DISTANCE_BUCKETS - 1 : MIN(bucket, DISTANCE_BUCKETS - 2);
}
