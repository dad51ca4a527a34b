/* A stretch of a labelled trace, ready for the network: the unit of training. */
#pragma once
#include "attention/backbone.h"
#include "simulate/totals/statistics.h"

/* The lead gives context: the network sees its last CONTEXT rows, and the rest lend accesses. */
enum { WINDOW_LEAD = 256, WINDOW_ROWS = PASS_ROWS - CONTEXT };

typedef struct Target {
    uint16_t retire_step, fetch_step, latency; /* saturating */
    uint16_t mispredict : 1, dlevel : 2, ilevel : 2, tlb_miss : 1;
} Target;

/* What the windows of one trace share. */
typedef struct Source {
    const char *path;
    int design; /* which of the designs being trained */
    unsigned labels;
    uint64_t rows;
    Isa isa;
    bool cycle_core; /* made its outcomes, or else the timestamp core did */
    double cpi;
    /* Over every row that was read, and not only the windows that were kept. */
    Statistics truth, core;
    float design_inputs[DESIGN_INPUTS];
} Source;

typedef struct Window {
    const Source *source;
    uint32_t count;  /* of rows with targets */
    uint32_t weight; /* how many identical windows it stands for */
    bool has_lead;   /* false at the start of a trace */
    bool held_out;
    uint64_t hash;
    /* targets[i] belongs to row WINDOW_LEAD + i. */
    Features features[WINDOW_LEAD + WINDOW_ROWS];
    Target targets[WINDOW_ROWS];
    Observation *observations; /* as many as features, or NULL if the model needs none */
    Outcome outcomes[WINDOW_LEAD + WINDOW_ROWS]; /* last, since it may never be written */
} Window;
