/* Counts over the rows of a trace. */
#pragma once
#include "functrace/format/trace.h"

enum { UNKNOWN_EXAMPLES = 8 };

typedef struct TraceSummary {
    uint64_t rows, sites, taken, accesses, loads, stores;
    uint64_t classes[CLASS_COUNT];
    uint64_t unknown_sites;
    Site unknown[UNKNOWN_EXAMPLES]; /* the first ones */
    uint64_t cycles, mispredicts, l1d_misses, l2_misses, l3_misses, l1i_misses, tlb_misses;
} TraceSummary;

/* Reads a fresh reader to its end, which checks every block. */
bool trace_summarise(TraceReader *reader, TraceSummary *summary, Error *error);
