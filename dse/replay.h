/* One design on the checkpoints' samples. */
#pragma once
#include "attention/model.h"
#include "dse/checkpoints.h"

typedef struct Replay {
    uint64_t design;
    Metrics samples[MOST_SAMPLES];
} Replay;

/* Runs the reference core and, unless `model` is NULL, the network. */
bool replay_run(const Checkpoints *checkpoints, const Space *space, uint64_t design,
                const Model *model, Replay *replay, Error *error);
