/* How the designs' gradients for the shared embedding are made comparable before they are
 * averaged. Each design's gradient matrix, at the embedding's output, becomes
 * (gradient - shift) * scale. */
#pragma once
#include <stddef.h>

enum { MAX_TASKS = 32 };

typedef enum BalanceKind {
    BALANCE_NORMALISE, /* TAO: less the mean, over the range */
    BALANCE_AVERAGE,
    BALANCE_GRADNORM, /* learned weights that even out the designs' rates of progress */
    BALANCE_KINDS
} BalanceKind;

typedef struct GradientSummary {
    double count, sum, squares, least, most;
    double loss;
} GradientSummary;

void summary_add(GradientSummary *summary, const float *gradients, size_t count);
void summary_merge(GradientSummary *summary, const GradientSummary *part);

/* GradNorm's memory: zero at first. */
typedef struct BalanceState {
    float log_weight[MAX_TASKS], first_loss[MAX_TASKS], recent_loss[MAX_TASKS];
} BalanceState;

typedef struct Rescale {
    float shift, scale;
} Rescale;

void balance_gradients(BalanceKind kind, BalanceState *state, const GradientSummary *summaries,
                       int tasks, Rescale *rescales);
