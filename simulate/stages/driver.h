/* The second stage: everything that keeps state from row to row. It runs the reference core and
 * builds the features, or on slices that the planner passes over, only keeps them warm. */
#pragma once
#include "simulate/sampling/planner.h"
#include "simulate/stages/cores.h"
#include "simulate/stages/job.h"
#include "simulate/stages/swap.h"

typedef struct Driver {
    Cores cores;                  /* NULL if nothing needs one */
    Swap *swap;                   /* NULL unless it drives the core */
    FeatureBuilder *features;     /* NULL if there is no network */
    ObservationBuilder *observer; /* NULL unless the model has FEATURES_OBSERVED */
    Planner planner;
    bool never_warms; /* the core must run every counted slice */
    bool missing;     /* the slice before often missed the L1D, so a store set would cost much */
    bool next_skips_core;
    double next_chance; /* that the next slice had of the core; 0 before any is planned */
    /* The end of the job before, which the network needs as context. */
    size_t lead;
    Outcome outcomes[NETWORK_LEAD], familiar[NETWORK_LEAD];
    Features led_features[NETWORK_LEAD];
    Observation led_observations[NETWORK_LEAD];
} Driver;

/* Sets each slice's detail, and fills in the outcomes and features that it calls for. */
bool driver_run(Driver *driver, Job *job, Error *error);
