/* What the trainer needs of a backbone: the gradient of a batch, and the score of the data left
 * out. Neither may depend on the number of threads.
 *
 * A task is one set of a design's own layers. Parameters are the shared ones, then each task's. */
#pragma once
#include "attention/model.h"
#include "transfer/data/examples.h"
#include "transfer/recipe.h"

/* What one batch hands on to the next. */
typedef struct BatchMemory {
    BalanceState balance;
    size_t source_count;
    float *corrections; /* see drift.h */
} BatchMemory;

typedef struct Objective {
    void *self; /* NULL if it could not be made */
    size_t shared_size;
    int tasks;
    uint64_t batch_rows; /* for each task */
    /* Draws the batch of this step, overwrites `gradients` and returns the mean loss. */
    double (*gradients)(void *self, uint64_t step, const float *parameters, BatchMemory *memory,
                        float *gradients);
    /* Fills scores[window_count] where window_is_scored, and zeroes the others. */
    void (*score)(void *self, const float *parameters, size_t stride, Score *scores);
    void (*free)(void *self);
} Objective;

/* One in `stride` of the windows that are held out. */
static inline bool window_is_scored(const Examples *examples, size_t index, size_t stride) {
    return examples->windows[index].held_out && hash_mix(index) % stride == 0;
}
