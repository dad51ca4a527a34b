/* Makes the reference core more like a teacher, before the network learns what is left: stand-ins
 * for its unknown parts, then heads that correct their events, and only then the core's table,
 * which would otherwise answer a missing prefetcher with a faster memory. */
#pragma once
#include "attention/parts/learnt_parts.h"
#include "transfer/parts/moves.h"
#include "transfer/parts/trial.h"

typedef struct CoreLesson {
    bool fit_table, find_stand_ins, train_events;
    Catalogue catalogue;
    uint64_t seed;
} CoreLesson;

typedef enum CoreStage {
    STAGE_NAMED,
    STAGE_STAND_INS,
    STAGE_EVENTS,
    STAGE_TABLE,
    CORE_STAGES
} CoreStage;

/* The core's own errors after each stage, on the programs left out, or on all if none is. */
typedef struct CoreProgress {
    bool measured;
    TrialErrors after[CORE_STAGES];
} CoreProgress;

/* `design` comes as the core would have run it, and leaves with its table fitted and with `parts`
 * applied. A stage is kept only if the programs left out agree. */
bool core_learn(const ExampleRequest *request, const CoreLesson *lesson, Design *design,
                LearntParts *parts, CoreProgress *progress, Error *error);
