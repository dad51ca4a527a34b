/* What the rows after a mispredicted branch reveal about its wrong path. A value is named by how it
 * was computed since the two paths parted. Equal names mean equal values, so an access or a branch
 * on the wrong path that has a namesake on the right path has its address or its outcome. */
#pragma once
#include "uarch/position.h"

enum { RIGHT_PATH_ROWS = 96, MOST_FACTS = 2 * RIGHT_PATH_ROWS, FACT_SLOTS = 256 };

_Static_assert((int)RIGHT_PATH_ROWS <= (int)SLICE_LOOKAHEAD, "slices must not change outcomes");

typedef uint32_t Name;

enum { NO_DESTINATION = REG_COUNT };

typedef struct Names {
    Name of[REG_COUNT + 1]; /* by register; 0 if unchanged */
} Names;

/* Rows are read only as far as a question needs. */
typedef struct RightPath {
    const Row *first, *next, *end;
    Names registers;
    uint8_t slots[FACT_SLOTS]; /* by name: an index plus 1 */
    int count;
    Name names[MOST_FACTS];
    uint64_t values[MOST_FACTS];
} RightPath;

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

void right_path_begin(RightPath *right, Position from);

/* Whether the right path could hold a namesake of an instruction: a quick test. */
bool right_path_may_hold(const RightPath *right, const Site *site);

/* The next pc of a branch, and the address of an access. Each returns 0 if it is not known. */
uint64_t right_path_recall(RightPath *right, Name name);
uint64_t right_path_address(RightPath *right, const Site *site, Name name, Name base);
