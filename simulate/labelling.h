/* The reference core as a teacher: a copy of a trace with the core's outcomes as its labels. */
#pragma once
#include "uarch/design/design.h"

typedef struct Labelling {
    /* Set these, and zero the rest. */
    const char *input, *output;
    const Design *design;
    uint64_t most_rows;
    void (*show)(const char *task, double share_done, const char *detail); /* may be NULL */

    uint64_t rows, cycles;
} Labelling;

bool labelling_run(Labelling *job, Error *error);
