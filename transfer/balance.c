#include "transfer/balance.h"

#include "base/util.h"

#include <math.h>

static const float GRADNORM_ALPHA = 1.5F, GRADNORM_RATE = 0.005F, LOSS_MEMORY = 0.98F;

void summary_add(GradientSummary *summary, const float *gradients, size_t count) {
    GradientSummary part = {.count = (double)count, .least = INFINITY, .most = -INFINITY};
    for (size_t i = 0; i < count; i++) {
        double value = gradients[i];
        part.sum += value;
        part.squares += value * value;
        part.least = MIN(part.least, value);
        part.most = MAX(part.most, value);
    }
    summary_merge(summary, &part);
}

void summary_merge(GradientSummary *summary, const GradientSummary *part) {
    summary->least = summary->count > 0 ? MIN(summary->least, part->least) : part->least;
    summary->most = summary->count > 0 ? MAX(summary->most, part->most) : part->most;
    summary->count += part->count;
    summary->sum += part->sum;
    summary->squares += part->squares;
    summary->loss += part->loss;
}

static void gradnorm_weights(const BalanceState *state, int tasks, float *weights) {
    float total = 0;
    for (int i = 0; i < tasks; i++)
        total += weights[i] = expf(state->log_weight[i]);
    for (int i = 0; i < tasks; i++)
        weights[i] /= total;
}

/* A step on |weighted norm - target|, where a design that lags has the higher target. */
static void gradnorm_learn(BalanceState *state, const GradientSummary *summaries, int tasks,
                           const float *weights) {
    float norms[MAX_TASKS], lag[MAX_TASKS], mean_norm = 0, mean_lag = 0;
    for (int i = 0; i < tasks; i++) {
        float loss = MAX((float)summaries[i].loss, 1e-9F);
        if (state->first_loss[i] == 0)
            state->first_loss[i] = state->recent_loss[i] = loss;
        state->recent_loss[i] = LOSS_MEMORY * state->recent_loss[i] + (1 - LOSS_MEMORY) * loss;
        norms[i] = weights[i] * (float)sqrt(summaries[i].squares);
        lag[i] = state->recent_loss[i] / state->first_loss[i];
        mean_norm += norms[i] / (float)tasks;
        mean_lag += lag[i] / (float)tasks;
    }
    for (int i = 0; i < tasks; i++) {
        float target = mean_norm * powf(lag[i] / mean_lag, GRADNORM_ALPHA);
        float moved = state->log_weight[i] + (norms[i] < target ? GRADNORM_RATE : -GRADNORM_RATE);
        state->log_weight[i] = CLAMP(moved, -20, 20);
    }
}

void balance_gradients(BalanceKind kind, BalanceState *state, const GradientSummary *summaries,
                       int tasks, Rescale *rescales) {
    float weights[MAX_TASKS];
    gradnorm_weights(state, tasks, weights);
    for (int i = 0; i < tasks; i++) {
        const GradientSummary *summary = &summaries[i];
        double range = summary->most - summary->least;
        if (kind != BALANCE_NORMALISE)
            rescales[i] = (Rescale){0, weights[i]};
        else if (range > 1e-30)
            rescales[i] =
                (Rescale){(float)(summary->sum / summary->count), (float)(1 / (range * tasks))};
        else
            rescales[i] = (Rescale){0, 0};
    }
    if (kind == BALANCE_GRADNORM)
        gradnorm_learn(state, summaries, tasks, weights);
}
