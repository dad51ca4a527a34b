#include "transfer/loss.h"

#include "base/util.h"

static float huber(float error, float bend, float *slope) {
    *slope = CLAMP(error, -bend, bend);
    return *slope * (error - *slope / 2);
}

/* Errors are shares of the program's own CPI, so that slow programs do not drown the others. */
static double cycles_loss(const Window *window, const LossWeights *weights, const float *errors,
                          float *d_step) {
    double loss = 0;
    for (int span = 0; span < LOSS_SPANS; span++) {
        float scale = 1 / (float)(SPAN_ROWS[span] * window->source->cpi);
        float weight = weights->spans[span] * (float)SPAN_ROWS[span] / WINDOW_ROWS;
        for (uint32_t first = 0; first < window->count; first += SPAN_ROWS[span]) {
            uint32_t end = MIN(first + SPAN_ROWS[span], window->count);
            float error = 0, slope;
            for (uint32_t i = first; i < end; i++)
                error += errors[i];
            loss += weight * huber(error * scale, weights->huber, &slope);
            for (uint32_t i = first; i < end; i++)
                d_step[i] += weight * slope * scale;
        }
    }
    return loss;
}

static float latency_loss(float predicted, uint16_t cycles, float weight, float *d_output) {
    float error = predicted - log_scale(cycles);
    *d_output = weight * error;
    return weight * error * error / 2;
}

/* Cross-entropy over `count` events and none of them; `happened` is an index, or -1 for none. */
static float event_loss(const float *chances, int count, int happened, float weight,
                        float *d_outputs) {
    float none = 1;
    for (int i = 0; i < count; i++) {
        none -= chances[i];
        d_outputs[i] = weight * (chances[i] - (float)(i == happened));
    }
    float chance = happened < 0 ? none : chances[happened];
    return -weight * logf(MAX(chance, 1e-7F));
}

static float events_loss(const float *values, const Features *row, Target target, unsigned labels,
                         float weight, float *d) {
    float loss = 0;
    if (labels & LABEL_MISPREDICT && row_may_mispredict(row))
        loss += event_loss(values + HEAD_MISPREDICT, 1, target.mispredict - 1, weight,
                           d + HEAD_MISPREDICT);
    if (labels & LABEL_DLEVEL && row->flags & ROW_ACCESSES)
        loss += event_loss(values + HEAD_DATA_L2, 2, target.dlevel - LEVEL_L2, weight,
                           d + HEAD_DATA_L2);
    if (labels & LABEL_ILEVEL && row->flags & ROW_NEW_LINE)
        loss += event_loss(values + HEAD_CODE_L2, 2, target.ilevel - LEVEL_L2, weight,
                           d + HEAD_CODE_L2);
    if (labels & LABEL_TLB && row_may_miss_tlb(row))
        loss += event_loss(values + HEAD_TLB, 1, target.tlb_miss - 1, weight, d + HEAD_TLB);
    return loss;
}

static void tally_core(Score *score, const Outcome *outcome) {
    for (Metric metric = 0; metric < MAIN_METRICS; metric++)
        score->core[metric] += outcome_count(outcome, metric);
}

static void tally(Score *score, const float *values, Target target) {
    score->predicted[METRIC_CYCLES] += values[HEAD_SCALE];
    score->predicted[METRIC_BRANCH] += values[HEAD_MISPREDICT];
    score->predicted[METRIC_L1D] += values[HEAD_DATA_L2] + values[HEAD_DATA_MEMORY];
    score->predicted[METRIC_L2] += values[HEAD_DATA_MEMORY];
    score->predicted[METRIC_L1I] += values[HEAD_CODE_L2] + values[HEAD_CODE_MEMORY];
    score->truth[METRIC_CYCLES] += target.retire_step;
    score->truth[METRIC_BRANCH] += target.mispredict;
    score->truth[METRIC_L1D] += target.dlevel >= LEVEL_L2;
    score->truth[METRIC_L2] += target.dlevel == LEVEL_MEMORY;
    score->truth[METRIC_L1I] += target.ilevel >= LEVEL_L2;
}

Score window_loss(const Window *window, const LossWeights *weights, bool with_context,
                  BackbonePass *pass, size_t first) {
    float *d_outputs = (float *)pass->d_outputs + first * HEAD_OUTPUTS;
    Score score = {0};
    float errors[WINDOW_ROWS], d_step[WINDOW_ROWS] = {0};
    memset(d_outputs, 0, (size_t)window->count * HEAD_OUTPUTS * sizeof *d_outputs);
    for (size_t i = 0; i < window->count; i++) {
        const Features *row = &window->features[WINDOW_LEAD + i];
        const Outcome *outcome = with_context ? &window->outcomes[WINDOW_LEAD + i] : NULL;
        HeadValues heads = heads_forward(pass->outputs[first + i], row, outcome);
        heads.values[HEAD_SCALE] += pass->gates.steps[first + i];
        Target target = window->targets[i];
        float *d = d_outputs + i * HEAD_OUTPUTS, weight = weights->latencies / WINDOW_ROWS;
        score.loss +=
            latency_loss(heads.values[HEAD_FETCH], target.fetch_step, weight, d + HEAD_FETCH) +
            latency_loss(heads.values[HEAD_EXECUTION], target.latency, weight, d + HEAD_EXECUTION) +
            events_loss(heads.values, row, target, window->source->labels,
                        weights->events / WINDOW_ROWS, d);
        errors[i] = heads.values[HEAD_SCALE] - (float)target.retire_step;
        d[HEAD_SCALE] = heads.step_by_scale;
        d[HEAD_SHIFT] = heads.step_by_shift;
        tally(&score, heads.values, target);
        if (outcome)
            tally_core(&score, outcome);
    }
    score.loss += cycles_loss(window, weights, errors, d_step);
    float push = weights->push / (float)(WINDOW_ROWS * window->source->cpi);
    score.loss += push * (score.predicted[METRIC_CYCLES] - score.core[METRIC_CYCLES]);
    for (size_t i = 0; i < window->count; i++) {
        d_outputs[i * HEAD_OUTPUTS + HEAD_SCALE] *= d_step[i] + push;
        d_outputs[i * HEAD_OUTPUTS + HEAD_SHIFT] *= d_step[i] + push;
        pass->gates.d_steps[first + i] = d_step[i] + push;
    }
    return score;
}
