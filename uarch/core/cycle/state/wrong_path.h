/* Guesses what the wrong path now in flight does: where its loads and its branches go. */
#pragma once
#include "uarch/core/shared/code_map.h"
#include "uarch/core/shared/right_path.h"

enum { WRONG_PATH_SITES = 1024, WRONG_PATH_STRIDES = 64, RIGHT_PATH_ROWS = 800 };
_Static_assert((int)RIGHT_PATH_ROWS <= (int)MOST_RIGHT_PATH_ROWS, "each row needs room");

typedef struct WrongStride {
    uint64_t path, address;
    const Code *code;
} WrongStride;

typedef struct WrongPath {
    uint64_t number; /* of paths so far */
    uint64_t row;    /* at which it left the right path */
    unsigned count;  /* its instructions, which are named only when a question needs it */
    unsigned named, unknown;
    bool right_is_read; /* `right` points into the slice being run */
    Names registers;
    NamedMemory memory, right_memory;
    const Site *sites[WRONG_PATH_SITES];
    Name names[WRONG_PATH_SITES], bases[WRONG_PATH_SITES];
    WrongStride strides[WRONG_PATH_STRIDES];
    RightPath right;
} WrongPath;

void wrong_path_begin(WrongPath *path, uint64_t row);

/* Returns the instruction's index. `site` is NULL for code that was never seen. */
static inline uint16_t wrong_path_add(WrongPath *path, const Site *site) {
    path->unknown += !site;
    if (RARELY(path->count == WRONG_PATH_SITES))
        return WRONG_PATH_SITES;
    path->sites[path->count] = site;
    return (uint16_t)path->count++;
}

/* A squash within the path keeps its instructions up to `index`. */
void wrong_path_cut(WrongPath *path, unsigned index);

/* At fetch: the next address of an access with a steady stride, or 0. */
uint64_t wrong_path_stride(WrongPath *path, const Code *code);

/* `from` is the path's `row`. Each returns 0 if the right path does not tell. */
uint64_t wrong_path_address(WrongPath *path, Position from, unsigned index);
uint64_t wrong_path_next_pc(WrongPath *path, Position from, unsigned index);
