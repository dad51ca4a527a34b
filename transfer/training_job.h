/* From labelled traces to a finished model: what `finetune` and `pretrain` both do. */
#pragma once
#include "transfer/parts/core_learning.h"
#include "transfer/trainer.h"

typedef struct TrainingJob {
    ExampleRequest data; /* with the designs as their files name them */
    size_t design_count;
    const char *const *design_paths; /* may be NULL */
    Recipe recipe;
    bool any_design; /* one set of layers is to answer for every design */
    char earlier_teacher[sizeof((ModelInfo){0}.teacher)]; /* the start's, if that is another */
    CoreLesson core_lesson; /* with nothing to do, the start's core is kept */
    const char *checkpoint, *snapshots;
    const Notes *notes;
} TrainingJob;

typedef struct TrainingJobResult {
    TrainingResult training;
    CoreProgress core;
    ExampleCounts counts;
    bool whole_programs_held_out;
} TrainingJobResult;

/* Refuses labels recorded for another design, and names who made them. */
bool training_job_check_labels(const TrainingJob *job, char *teacher, size_t capacity,
                               Error *error);

/* Trains `model`, and rewrites every fact about it but its teacher. */
bool training_job_run(const TrainingJob *job, Model *model, TrainingJobResult *result,
                      Error *error);
