/* Labels a functional trace from a detailed log of the same run: docs/gem5.md. */
#pragma once
#include "functrace/import/import.h"

typedef struct AlignOptions {
    ImportOptions import; /* its `format` is not used */
    uint64_t period;      /* ticks a cycle; 0 to infer it */
    uint64_t skip;        /* functional rows known to come before the detailed log */
} AlignOptions;

typedef struct Alignment {
    uint64_t matched, cycles;
    uint64_t functional_skipped, detailed_skipped; /* before the other side starts */
    uint64_t squashed, bubbles, folded_cycles, merged_micro_ops;
    uint64_t period; /* 0 if the detailed side counts cycles */
    unsigned labels;
} Alignment;

/* Takes both streams. */
bool align_traces(Stream *functional, Stream *detailed, const char *output,
                  const AlignOptions *options, Alignment *alignment, Error *error);
