#include "attention/heads.h"

#include "base/util.h"
#include "features/design_context.h"

#include <math.h>

static float odds(float logit) {
    return expf(CLAMP(logit, (float)-HEAD_LOGIT_LIMIT, (float)HEAD_LOGIT_LIMIT));
}

static float sigmoid(float logit) {
    float chance = odds(logit);
    return chance / (1 + chance);
}

static float prior(bool seen) {
    return seen ? HEAD_PRIOR : -HEAD_PRIOR;
}

/* The factor stays between 1/16 and 3, so that a strange program cannot run away. */
static void corrected_step(const float *outputs, float core_step, HeadValues *heads) {
    float damping = 1 / (1 + fabsf(outputs[HEAD_SCALE]));
    float root = 1 + 0.75F * outputs[HEAD_SCALE] * damping;
    heads->values[HEAD_SCALE] = core_step * root * root + outputs[HEAD_SHIFT];
    heads->step_by_scale = core_step * 1.5F * root * damping * damping;
    heads->step_by_shift = 1;
}

static void outright_step(const float *outputs, HeadValues *heads) {
    float scale = outputs[HEAD_SCALE], stall = sigmoid(outputs[HEAD_SHIFT] - STALL_PRIOR);
    heads->values[HEAD_SCALE] = MAX(scale, 0) + log1pf(odds(-fabsf(scale))) + LONG_STALL * stall;
    heads->step_by_scale = sigmoid(scale);
    heads->step_by_shift = LONG_STALL * stall * (1 - stall);
}

/* Softmax over the L1, whose logit is 0, the L2 and memory. */
static void levels(const float *logits, uint8_t core_level, float *chances) {
    float l2 = odds(logits[0] + prior(core_level == LEVEL_L2));
    float memory = odds(logits[1] + prior(core_level == LEVEL_MEMORY));
    chances[0] = l2 / (1 + l2 + memory);
    chances[1] = memory / (1 + l2 + memory);
}

HeadValues heads_forward(const float outputs[HEAD_OUTPUTS], const Features *row,
                         const Outcome *outcome) {
    static const Outcome nothing = {0};
    HeadValues heads = {0};
    float *values = heads.values;
    if (outcome) {
        corrected_step(outputs, (float)outcome->retire_step, &heads);
    } else {
        outright_step(outputs, &heads);
        outcome = &nothing;
    }
    values[HEAD_FETCH] = outputs[HEAD_FETCH] + log_scale((float)outcome->fetch_step);
    values[HEAD_EXECUTION] = outputs[HEAD_EXECUTION] + log_scale(outcome->latency);
    if (row_may_mispredict(row))
        values[HEAD_MISPREDICT] = sigmoid(outputs[HEAD_MISPREDICT] + prior(outcome->mispredict));
    if (row->flags & ROW_ACCESSES)
        levels(outputs + HEAD_DATA_L2, outcome->dlevel, values + HEAD_DATA_L2);
    if (row->flags & ROW_NEW_LINE)
        levels(outputs + HEAD_CODE_L2, outcome->ilevel, values + HEAD_CODE_L2);
    if (row_may_miss_tlb(row))
        values[HEAD_TLB] = sigmoid(outputs[HEAD_TLB] + prior(outcome->tlb_miss));
    return heads;
}

/* The inverse of log_scale. */
static float cycles_of(float scaled) {
    int32_t bits = (int32_t)(CLAMP(scaled, 0, 32) * 0x1p23F) + 0x3f800000;
    float above;
    memcpy(&above, &bits, sizeof above);
    return above - 1;
}

static void take_back(const Outcome *outcome, const float *shrinkage, float *predicted) {
    for (Metric metric = 0; metric < MAIN_METRICS; metric++) {
        float *value = &predicted[metric_column(metric)];
        *value += shrinkage[metric] * ((float)outcome_count(outcome, metric) - *value);
    }
}

void heads_publish(const HeadValues *heads, const Outcome *outcome,
                   const float shrinkage[MAIN_METRICS], const Predictions *predictions,
                   size_t row) {
    const float *values = heads->values;
    float predicted[PREDICTED_COUNT] = {
        [PREDICTED_CYCLES] = values[HEAD_SCALE],
        [PREDICTED_FETCH_LATENCY] = cycles_of(values[HEAD_FETCH]),
        [PREDICTED_EXECUTION_LATENCY] = cycles_of(values[HEAD_EXECUTION]),
        [PREDICTED_MISPREDICT] = values[HEAD_MISPREDICT],
        [PREDICTED_L1D_MISS] = values[HEAD_DATA_L2] + values[HEAD_DATA_MEMORY],
        [PREDICTED_L2_MISS] = values[HEAD_DATA_MEMORY],
        [PREDICTED_L1I_MISS] = values[HEAD_CODE_L2] + values[HEAD_CODE_MEMORY],
        [PREDICTED_TLB_MISS] = values[HEAD_TLB],
    };
    if (outcome)
        take_back(outcome, shrinkage, predicted);
    for (int i = 0; i < PREDICTED_COUNT; i++)
        if (predictions->column[i])
            predictions->column[i][row] = predicted[i];
}
