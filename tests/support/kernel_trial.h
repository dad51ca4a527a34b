/* Random weights and rows on which to compare inference kernels. This needs no library, so that it
 * also builds for another architecture. */
#pragma once
#include "attention/kernels/kernel.h"

enum { TRIAL_ROWS = 1300 };

typedef struct TrialRows {
    Features features[TRIAL_ROWS];
    Outcome outcomes[TRIAL_ROWS];
} TrialRows;

typedef struct TrialColumns {
    float column[PREDICTED_COUNT][TRIAL_ROWS];
} TrialColumns;

/* Every tensor, biases and heads too, is large enough to change the predictions. */
void trial_parameters(const Backbone *backbone, uint64_t seed, float *parameters);

/* Rows that recur, as a program's do, with extreme values among the usual ones. */
void trial_rows(uint64_t seed, TrialRows *rows);

Predictions trial_predictions(TrialColumns *columns, size_t first);

/* Of |a - b| / (1 + |b|) over the first `count` rows. A NaN counts as infinite. */
typedef struct Disagreement {
    double worst, mean;
} Disagreement;

Disagreement trial_compare(const TrialColumns *a, const TrialColumns *b, size_t count);
