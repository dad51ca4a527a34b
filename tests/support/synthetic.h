/* Small traces for tests: a seeded program of real AArch64 encodings, run for as long as asked.
 * It calls one function, `stream`, that copies an array, and another, `search`, that chases
 * pointers through 1 MiB, multiplies, divides and branches at random. A few thousand rows of each
 * alternate, so the trace has phases. */
#pragma once
#include "functrace/format/trace.h"

/* Each array is for free(). The same seed gives the same rows, whatever their count. */
RawRow *synthetic_rows(uint64_t seed, size_t count);

/* Plausible labels by a crude rule, which a model can learn. No simulator made them. */
Label *synthetic_labels(const RawRow *rows, size_t count);

/* Each writes a trace in the scratch folder and returns its path. The first has the two functions'
 * symbols, and labels if the LABEL_ mask `labels` is not 0. `design` is YAML or NULL. */
const char *synthetic_trace(const char *name, uint64_t seed, size_t count, unsigned labels,
                            const char *design);
const char *trace_of_rows(const char *name, const RawRow *rows, size_t count);
