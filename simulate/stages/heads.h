/* Predictions for a stretch of rows: from the network's heads where they were taught, and from the
 * core's outcomes where they were not. */
#pragma once
#include "attention/network.h"
#include "simulate/sampling/sample.h"

/* Rows that fill the core's pipeline, and the network's context, before a slice is measured. */
enum { RUN_UP = NETWORK_LEAD + 128 };

typedef struct Heads {
    unsigned taught;   /* LABEL_ mask; 0 if there is no network */
    double correction; /* the most that the model keeps of one to the core */
    bool has_core, has_context, has_observations;
    bool has_familiar; /* see cores.h */
    bool knows_lines;  /* the core models cache maintenance and block instructions */
    bool every_column; /* fill even those that no statistic needs */
} Heads;

/* Of a run that has a core. `model` may be NULL. */
Heads heads_for(const Model *model, const Design *design);

/* Each array starts at its first row. The inputs have `lead` more rows before that. */
typedef struct Stretch {
    size_t lead, count;
    const Row *rows; /* with no lead */
    const Features *features;
    const Observation *observations; /* read only for a model that has them */
    const Outcome *outcomes, *familiar;
    Predictions predictions;
} Stretch;

/* Fills the predictions. `network` may be NULL. */
void heads_predict(const Heads *heads, Network *network, const Stretch *stretch);

/* Of a stretch that has been predicted, or a part of one. */
Statistics heads_statistics(const Heads *heads, const Stretch *stretch);
