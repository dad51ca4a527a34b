/* The training loss of one window. */
#pragma once
#include "transfer/data/window.h"

/* Cycles are judged by their sums over runs of these lengths. Single steps are mostly noise. */
enum { LOSS_SPANS = 3 };
static const uint32_t SPAN_ROWS[LOSS_SPANS] = {32, 256, WINDOW_ROWS};

typedef struct LossWeights {
    float spans[LOSS_SPANS];
    float huber; /* where the square turns straight */
    float push;  /* on the predicted cycles themselves: see drift.h */
    float events, latencies;
} LossWeights;

typedef struct Score {
    double loss;
    double predicted[MAIN_METRICS], truth[MAIN_METRICS], core[MAIN_METRICS];
} Score;

/* `outputs` and `d_outputs` have a row for each target. Labels that the trace lacks count for
 * nothing. */
Score window_loss(const Window *window, const LossWeights *weights, bool with_context,
                  const float *outputs, float *d_outputs);
