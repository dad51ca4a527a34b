/* Where a line is, and moving it with no request, for events that were learnt. */
#pragma once
#include "uarch/memory/hierarchy.h"

typedef struct Placement {
    uint8_t source; /* the first LineSource that has the line or is waiting for it */
    bool awaited;
    bool prefetched; /* by that level, and not used yet */
} Placement;

Placement hierarchy_locate(Hierarchy *hierarchy, Port side, uint64_t address);

/* Makes `source` the nearest level with the line: fills that one and those beyond it at once, or
 * takes the line from those before it. Does nothing to a line that is on its way. */
void hierarchy_place(Hierarchy *hierarchy, Port side, uint64_t address, LineSource source);
