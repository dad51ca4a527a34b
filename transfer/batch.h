/* The gradient of a batch, and the score of the data left out, on several threads. Neither
 * depends on how many.
 *
 * A task is one set of the design's own layers. Parameters are the embedding, then each task's
 * layers in turn. */
#pragma once
#include "attention/model.h"
#include "transfer/data/examples.h"
#include "transfer/recipe.h"

enum { BATCH_WINDOWS = 8, BATCH_ROWS = BATCH_WINDOWS * WINDOW_ROWS };

/* What one batch hands on to the next. */
typedef struct BatchMemory {
    BalanceState balance;
    size_t source_count;
    float *corrections; /* see drift.h */
} BatchMemory;

typedef struct Batcher Batcher;

/* `model` gives the shape and the features. All three must outlive the batcher. */
Batcher *batcher_create(const Model *model, const Examples *examples, const Recipe *recipe,
                        int threads, Error *error);
void batcher_free(Batcher *batcher);

int batcher_tasks(const Batcher *batcher);

/* Draws the batch of this step, overwrites `gradients` and returns the mean loss. */
double batcher_gradients(Batcher *batcher, uint64_t step, const float *parameters,
                         BatchMemory *memory, float *gradients);

/* Fills scores[window_count] for one held-out window in `stride`, and zeroes the others. */
void batcher_score(Batcher *batcher, const float *parameters, size_t stride, Score *scores);

static inline size_t task_size(const Backbone *backbone) {
    return backbone->layout.size - backbone->embedding_size;
}
