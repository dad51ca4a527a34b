/* The training loop of every backbone: AdamW, a running average of the weights, checks on the data
 * left out, early stopping and checkpoints. */
#pragma once
#include "transfer/batch.h"
#include "transfer/validation.h"

typedef struct TrainingRun {
    const Examples *examples;
    Recipe recipe;
    int threads;
    const char *checkpoint; /* resumed if it is this run's; may be NULL */
    const char *snapshots;  /* a folder that gets the model at each check; may be NULL */
    Watcher watcher;
    const Notes *notes;
} TrainingRun;

typedef struct TrainingResult {
    Validation before, after;
    uint64_t instructions; /* trained on, for each set of layers */
    double cpu_seconds;    /* in training steps, over all threads */
    bool stopped_early, improved;
} TrainingResult;

/* Leaves in `model` the best weights, with the first design's layers, and their error. If the
 * watcher stops it, it writes the checkpoint and fails. The caller removes the checkpoint. */
bool train(const TrainingRun *run, Model *model, TrainingResult *result, Error *error);

/* The model's errors on the data left out, with no training. */
bool train_nothing(const TrainingRun *run, const Model *model, Validation *validation,
                   Error *error);
