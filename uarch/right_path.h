/* What the rows after a mispredicted branch reveal about its wrong path. A value is named by how it
 * was computed since the two paths parted. Equal names mean equal values, so an access or a branch
 * on the wrong path that has a namesake on the right path has its address or its outcome. */
#pragma once
#include "uarch/core_state.h"

enum { RIGHT_PATH_ROWS = 96, FACT_SLOTS = 256 };

_Static_assert((int)RIGHT_PATH_ROWS <= (int)SLICE_LOOKAHEAD, "slices must not change outcomes");

typedef uint32_t Name;

typedef struct Names {
    Name of[REG_COUNT]; /* 0 if unchanged */
} Names;

typedef struct RightPath {
    uint8_t slots[FACT_SLOTS]; /* by name: an index plus 1 */
    int count;
    Name names[RIGHT_PATH_ROWS];
    uint64_t values[RIGHT_PATH_ROWS];
} RightPath;

/* Names an instruction, and its results after it. */
static inline Name name_instruction(Names *names, const Site *site) {
    const Decoded *decoded = &site->decoded;
    Name name = site->insn;
    for (int i = 0; i < decoded->source_count; i++)
        name += names->of[decoded->sources[i]];
    name = (name ^ name >> 15) * 0x9e3779b1U;
    for (int i = 0; i < decoded->destination_count; i++)
        names->of[decoded->destinations[i]] = name;
    return name;
}

/* Names the base register of an access. Call it before name_instruction. */
static inline Name name_base(const Names *names, const Site *site) {
    unsigned base = site->insn >> 5 & 31;
    return (names->of[base] + base + 1) * 0x85ebca6bU;
}

void right_path_read(RightPath *right, Position from);

/* The address of an access, or the next pc of a branch. Each returns 0 if it is not known. */
uint64_t right_path_recall(const RightPath *right, Name name);
uint64_t right_path_address(const RightPath *right, const Site *site, Name name, Name base);
