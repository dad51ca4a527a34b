/* What the rows after a mispredicted branch reveal about its wrong path: an access or a branch
 * there that has a namesake on the right path has its address or its outcome. */
#pragma once
#include "uarch/core/shared/names.h"
#include "uarch/position.h"

/* A row has at most two facts: an address and a next pc. */
enum { MOST_RIGHT_PATH_ROWS = 1000, MOST_FACTS = 2 * MOST_RIGHT_PATH_ROWS, FACT_SLOTS = 2048 };

/* Rows are read only as far as a question needs. */
typedef struct RightPath {
    const Row *first, *next, *end;
    Names registers;
    NamedMemory *memory; /* if NULL, names ignore stores */
    unsigned slot_mask;
    uint16_t slots[FACT_SLOTS]; /* by name: an index plus 1 */
    int count;
    Name names[MOST_FACTS];
    uint64_t values[MOST_FACTS];
} RightPath;

/* At most `rows` are read. Every slice must have that many after it, or cuts change outcomes. */
void right_path_begin(RightPath *right, Position from, unsigned rows, NamedMemory *memory);

/* Whether the right path could hold a namesake of an instruction: a quick test. */
bool right_path_may_hold(const RightPath *right, const Site *site);

/* The next pc of a branch, and the address of an access. Each returns 0 if it is not known. */
uint64_t right_path_recall(RightPath *right, Name name);
uint64_t right_path_address(RightPath *right, const Site *site, Name name, Name base);
