/* The rows that a program's markers ask to count: docs/traces.md. */
#pragma once
#include "functrace/isa/marker.h"

/* Zero is a program that has run no marker. */
typedef struct Region {
    uint64_t first, end; /* the end is 0 until a part is closed */
    uint64_t opened;     /* the row at which the open part began */
    uint64_t stray_rows; /* counted, although a reset disowned them */
    uint64_t parts, stray_dumps, work_depth;
    bool begun, open, dumped;
} Region;

/* `row` is how many rows the trace has, the marker's own included. */
void region_mark(Region *region, Marker marker, uint64_t row);

/* Between its parts and after them, rows stay out of the trace. */
static inline bool region_paused(const Region *region) {
    return region->begun && !region->open;
}

/* Closes a region that the program left open. */
void region_finish(Region *region, uint64_t rows);
