/* The whole state behind hierarchy.h. memory_system.c builds it, and hierarchy.c is the CPU's side.
 */
#pragma once
#include "uarch/memory/cache.h"
#include "uarch/memory/controller.h"
#include "uarch/memory/level.h"
#include "uarch/memory/requests.h"

enum { EDGES_REMEMBERED = 256 };

typedef struct CpuPort {
    struct MemorySystem *system;
    CacheLevel *l1;
    Cycle read_cycles, write_cycles;     /* of a hit; 0 unless it ends on one of the CPU's edges */
    Answer *at_once;                     /* where an answer goes while the request is being sent */
    Cycle edges_taken[EDGES_REMEMBERED]; /* cycles on whose edge a response is due */

    Cache tlb;
} CpuPort;

typedef struct MemorySystem {
    Hierarchy shown;
    EventQueue events;
    Tick period;
    Tick first_event; /* for which `next_cycle` was worked out */
    Cycle warm_cycles;
    CpuPort ports[PORT_COUNT];
    CacheLevel levels[CACHE_IDS];
    ResponseQueue responses[CACHE_IDS]; /* of the outer levels */
    Crossbar crossbars[BUS_IDS];
    Controller *controllers;
    Frames frames;
    Machine machine;
} MemorySystem;

static inline MemorySystem *system_of(Hierarchy *hierarchy) {
    return (MemorySystem *)hierarchy;
}

/* Each L1 has yet to be given its `upstream`. */
MemorySystem *memory_system_create(const Design *design, Error *error);
void memory_system_free(MemorySystem *system);
