/* A differentiable stand-in for the reference core near one table, the anchor.
 *
 * A run's cycles are a sum along its critical path, so the surrogate splits them into a share for
 * each parameter and a rest, and scales each share with its parameter:
 *
 *     shares = softmax(network(features, steps) + the measurement's own bias)
 *     log(cycles / anchor's) = log(rest + sum of share[p] exp(k power[p] steps[p])) / k
 *
 * A step is the log of a parameter over the anchor's, signed so that more is slower. The shares
 * move with the steps, and a learnt k above 1 makes the sum more like a maximum: that is how one
 * bottleneck gives way to another. A high learnt power is a size that matters only when small. */
#pragma once
#include "calibrate/knobs.h"
#include "calibrate/range_run.h"

enum { SURROGATE_FEATURES = RANGE_COUNTERS + 1, SURROGATE_HIDDEN = 48, SURROGATE_BATCH = 128 };

typedef struct Surrogate {
    size_t parameters, measurements;
    size_t weight_count;
    float *weights, *gradients; /* [weight_count] */
    float *features;            /* [measurements][SURROGATE_FEATURES] */

    /* One batch. The caller fills `rows`, `which` and `steps`. */
    size_t rows;
    size_t which[SURROGATE_BATCH];  /* measurements */
    float *steps, *step_gradients;  /* [rows][parameters] */
    float outputs[SURROGATE_BATCH]; /* log ratios */
    float *inputs, *hidden, *powers, *shares, *scaled_shares;
    float *hidden_gradients, *logit_gradients;
} Surrogate;

Surrogate *surrogate_create(const Knobs *knobs, size_t measurements, Random *random, Error *error);
void surrogate_free(Surrogate *surrogate);

/* Describes each measurement by what the core did in it at the anchor. */
void surrogate_describe(Surrogate *surrogate, const Range *ranges, const double *cycles,
                        const RangeCounts *counts);

void surrogate_forward(Surrogate *surrogate);

/* Each follows a forward pass, takes the loss's gradient by `outputs`, and overwrites its result:
 * `gradients` in the first, `step_gradients` in the second. */
void surrogate_backward_weights(Surrogate *surrogate, const float *output_gradients);
void surrogate_backward_steps(Surrogate *surrogate, const float *output_gradients);
