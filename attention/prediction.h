/* What a model predicts for each instruction. Events are probabilities, to be summed. */
#pragma once
#include "uarch/metric.h"

typedef enum Predicted {
    PREDICTED_CYCLES, /* since the row before retired */
    PREDICTED_FETCH_LATENCY,
    PREDICTED_EXECUTION_LATENCY,
    PREDICTED_MISPREDICT,
    PREDICTED_L1D_MISS,
    PREDICTED_L2_MISS,
    PREDICTED_L1I_MISS,
    PREDICTED_TLB_MISS,
    PREDICTED_COUNT
} Predicted;

typedef struct Predictions {
    float *column[PREDICTED_COUNT];
} Predictions;

/* PREDICTED_COUNT for the L3's misses, which only the core knows. */
static inline Predicted metric_column(Metric metric) {
    static const Predicted columns[METRIC_COUNT] = {
        [METRIC_CYCLES] = PREDICTED_CYCLES, [METRIC_BRANCH] = PREDICTED_MISPREDICT,
        [METRIC_L1D] = PREDICTED_L1D_MISS,  [METRIC_L2] = PREDICTED_L2_MISS,
        [METRIC_L1I] = PREDICTED_L1I_MISS,  [METRIC_L3] = PREDICTED_COUNT,
        [METRIC_TLB] = PREDICTED_TLB_MISS};
    return columns[metric];
}
