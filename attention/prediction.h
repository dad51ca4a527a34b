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

static inline Predicted metric_column(Metric metric) {
    return metric == METRIC_CYCLES ? PREDICTED_CYCLES
                                   : (Predicted)(PREDICTED_MISPREDICT + metric - METRIC_BRANCH);
}
