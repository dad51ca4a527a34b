/* All that training needs to go on. Its file is also a model, with the best weights so far. */
#pragma once
#include "transfer/objective.h"

typedef enum TrainingArray {
    ARRAY_WEIGHTS,
    ARRAY_MEAN,
    ARRAY_SQUARE,
    ARRAY_AVERAGE, /* of recent weights; this is what is scored and kept */
    ARRAY_BEST,
    TRAINING_ARRAYS
} TrainingArray;

typedef struct TrainingState {
    int64_t fingerprint; /* of the data, the recipe and the starting weights */
    int64_t step, best_step, stale_checks;
    double best_loss, cpu_seconds;
    BatchMemory memory;
    size_t size;
    float *arrays; /* [TRAINING_ARRAYS x size], then the memory's corrections */
} TrainingState;

static inline float *state_array(const TrainingState *state, TrainingArray array) {
    return state->arrays + array * state->size;
}

bool checkpoint_save(const char *path, const Model *best, TrainingState *state, Error *error);

/* Refuses a checkpoint whose fingerprint is not the state's. A failure may spoil the state. */
bool checkpoint_load(const char *path, TrainingState *state, Error *error);
