/* How far a regression's cycles are likely to be off, by the code that a slice runs. The code is
 * known before the slice is simulated, so an erratic or new loop is caught as it begins. */
#pragma once
#include "simulate/sampling/sample.h"

typedef struct Risk {
    float square[CODE_PLACES];  /* mean square error of recent slices that ran there */
    float slices[CODE_PLACES];  /* that the mean rests on */
    float novelty[CODE_PLACES]; /* falls from 1 as the place is seen */
} Risk;

void risk_init(Risk *risk);
void risk_learn(Risk *risk, const Sample *sample, double square_error);

/* The expected square error. Wholly new code is expected to be off by `novel_error` cycles. */
double risk_of(const Risk *risk, const Sample *sample, double novel_error);
