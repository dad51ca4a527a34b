/* What a model predicts for each instruction. Events are probabilities, to be summed. */
#pragma once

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

/* The predictions whose totals are reported. */
typedef enum Measure {
    MEASURE_CYCLES,
    MEASURE_MISPREDICTS,
    MEASURE_L1D_MISSES,
    MEASURE_L2_MISSES,
    MEASURE_L1I_MISSES,
    MEASURE_COUNT
} Measure;

static inline Predicted measure_column(Measure measure) {
    return measure == MEASURE_CYCLES
               ? PREDICTED_CYCLES
               : (Predicted)(PREDICTED_MISPREDICT + measure - MEASURE_MISPREDICTS);
}
