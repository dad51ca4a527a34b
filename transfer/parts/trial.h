/* A design on the reference core, against the labels of the specimens. */
#pragma once
#include "transfer/parts/specimens.h"
#include "uarch/core/playback.h"
#include "uarch/metric.h"

typedef struct TrialScore {
    double cycles, true_cycles;
    double interval_error; /* in cycles, summed over short intervals */
    double mismatch;       /* in cycles, of events row by row */
    double counts[JSON_METRICS], true_counts[JSON_METRICS];
} TrialScore;

typedef struct Trial {
    const Specimens *specimens;
    TrialScore scores[MAX_SPECIMENS];
} Trial;

/* Runs at most `most_rows` of each specimen that is among those. */
bool trial_run(Trial *trial, const Design *design, Among among, uint64_t most_rows, Error *error);

/* Plays one specimen, with its labels. */
bool specimen_play(const Specimen *specimen, const Design *design, uint64_t most_rows,
                   PlaybackVisitor *visit, void *context, Error *error);

/* For telling which part a teacher has: that takes the same events on the same rows. */
double trial_likeness_loss(const Trial *trial, Among among);

/* For what a user sees: cycles, and counts of events. */
double trial_totals_loss(const Trial *trial, Among among);

/* In percent, as those of a Validation. */
typedef struct TrialErrors {
    double error[JSON_METRICS], worst;
} TrialErrors;

TrialErrors trial_errors(const Trial *trial, Among among);
