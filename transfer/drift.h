/* Keeps each trace's total cycles unbiased. The loss on short runs is nearly absolute error,
 * which learns well from noisy steps but seeks their median. So the network's running error on each
 * whole trace is tracked, and every window of that trace is pushed against it. */
#pragma once
#include "transfer/data/examples.h"
#include "transfer/loss.h"

typedef struct Drift {
    float *core_error; /* for each source, as a share of its cycles */
} Drift;

bool drift_init(Drift *drift, const Examples *examples, Error *error);
void drift_free(Drift *drift);

/* `corrections` is the caller's memory: one for each source, zero at first. It holds the running
 * mean of what the network adds to the core, which is far less noisy than its error. */

/* From -1 to 1: how hard to push the window's cycles down. */
float drift_push(const Drift *drift, const float *corrections, size_t source);
void drift_learn(float *corrections, size_t source, double cpi, const Score *score);
