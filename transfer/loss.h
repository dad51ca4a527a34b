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

/* From row `first` of a forward pass on, there is one for each target; it sets their gradients.
 * Labels that the trace lacks count for nothing. */
Score window_loss(const Window *window, const LossWeights *weights, bool with_context,
                  BackbonePass *pass, size_t first);
