/* One design on a survey's samples, and from those its figures for the whole workload. */
#pragma once
#include "attention/model.h"
#include "dse/survey.h"

typedef struct Replay {
    uint64_t design;
    Metrics samples[MOST_SAMPLES];
} Replay;

/* Runs the reference core and, unless `model` is NULL, the network. */
bool replay_run(const Survey *survey, const Space *space, uint64_t design, const Model *model,
                Replay *replay, Error *error);

/* A design that was also simulated on the whole workload. */
typedef struct Reference {
    Replay replay;
    Metrics whole;
} Reference;

enum { REFERENCES = 2 };

/* The mean of the samples, corrected by how far they are from the whole in what is known of both:
 * the references' figures and the census. */
bool replay_extend(const Survey *survey, const Space *space, const Replay *replay,
                   const Reference references[REFERENCES], Metrics *whole, Error *error);
