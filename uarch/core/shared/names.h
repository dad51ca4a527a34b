/* A value is named by how it was computed since a wrong path and the right one parted. Equal names
 * mean equal values. */
#pragma once
#include "functrace/record.h"
#include "uarch/cycle.h"

typedef uint32_t Name;

enum { NO_DESTINATION = REG_COUNT };

typedef struct Names {
    Name of[REG_COUNT + 1]; /* by register; 0 if unchanged */
} Names;

enum { NAMED_STORES = 64, NAMED_FRAMES = 8 };

typedef struct NamedStore {
    Name place, value;
} NamedStore;

/* The general registers that a function has put on the stack. */
typedef struct NamedFrame {
    uint32_t saved;     /* a bit for each */
    Name stack_pointer; /* before the call */
    Name values[REG_SP];
    int32_t offsets[REG_SP];
} NamedFrame;

typedef struct NamedMemory {
    int depth;       /* calls that have not returned, since the paths parted */
    uint64_t stored; /* a bit for each of the stores */
    NamedStore stores[NAMED_STORES];
    NamedFrame frames[NAMED_FRAMES];
} NamedMemory;

/* Names an instruction, and its results after it. The usual operands take no branch. */
static inline Name name_instruction(Names *names, const Site *site) {
    const Decoded *decoded = &site->decoded;
    unsigned sources = decoded->source_count;
    unsigned destinations = decoded->destination_count;
    Name name = site->insn + (names->of[decoded->sources[0]] & -(Name)(sources > 0)) +
                (names->of[decoded->sources[1]] & -(Name)(sources > 1));
    for (unsigned i = 2; RARELY(i < sources); i++)
        name += names->of[decoded->sources[i]];
    name = (name ^ name >> 15) * 0x9e3779b1U;
    unsigned first = decoded->destinations[0];
    names->of[destinations ? first : NO_DESTINATION] = name;
    for (unsigned i = 1; RARELY(i < destinations); i++)
        names->of[decoded->destinations[i]] = name;
    return name;
}

/* Names the base register of an access. Call it before name_instruction. */
static inline Name name_base(const Names *names, const Site *site) {
    unsigned base = site->base_register;
    return (names->of[base] + base + 1) * 0x85ebca6bU;
}

void named_memory_clear(NamedMemory *memory);

/* As name_instruction, but a load's name tells of the store that it reads, and a register that is
 * saved on the stack and restored keeps its name. `base` is name_base's. */
Name name_through_memory(Names *names, NamedMemory *memory, const Site *site, Name base);
