/* Errors on the data left out, against its teacher. */
#pragma once
#include "transfer/data/examples.h"
#include "transfer/loss.h"

typedef struct Validation {
    double loss;
    /* In percent. For cycles, the mean over traces. For events, the traces' errors summed, as a
     * share of all true events; NaN if there are none. */
    double error[MAIN_METRICS];
    double worst; /* CPI error of any trace, in percent */
} Validation;

typedef struct SourceScore {
    Score score;    /* after shrinkage */
    size_t windows; /* that were scored */
} SourceScore;

/* Of the source whose windows start at *at. Moves past them. */
SourceScore validation_sum_source(const Examples *examples, const Score *scores,
                                  const float shrinkage[MAIN_METRICS], size_t *at);

/* `scores` has one for each window, and zero for those that were not scored. */
bool validation_summarise(const Examples *examples, const Score *scores,
                          const float shrinkage[MAIN_METRICS], Validation *validation,
                          Error *error);

/* Replaces each shrinkage by the best, if that saves over the share `inertia` of its error. */
bool validation_choose_shrinkage(const Examples *examples, const Score *scores, float inertia,
                                 float shrinkage[MAIN_METRICS], Error *error);
