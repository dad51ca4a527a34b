/* A sweep from its options, for the program and the library. */
#pragma once
#include "dse/sweep.h"
#include "request/design_source.h"
#include "request/study_setup.h"

enum { MOST_VARIED = 4 * SPACE_MAX_AXES };

typedef struct SweepSetup {
    StudySetup *shared;
    DesignSource base;
    const char *space_path;
    const char *varied[MOST_VARIED]; /* KEY=V1,V2... */
    size_t varied_count;
    Space space;
    Sweep sweep; /* the caller plans, runs and frees it */
} SweepSetup;

/* `shared` has been configured, and outlives it. */
bool sweep_setup_configure(SweepSetup *setup, StudySetup *shared, ArgumentList *arguments,
                           Error *error);

/* Reads the space, then does study_load. */
bool sweep_setup_load(SweepSetup *setup, Error *error);

/* Writes a finished sweep as one object. */
void sweep_json(const SweepSetup *setup, FILE *file);
