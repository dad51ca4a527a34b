/* What `finetune` and `pretrain` share: options, finding traces, saving and reporting. */
#pragma once
#include "base/paths.h"
#include "cli/command.h"
#include "transfer/training_job.h"

typedef struct TrainingArguments {
    struct arg_str *features, *instructions, *labels, *leave_out, *patience, *shape, *seed;
    struct arg_str *layer_norm, *rate, *snapshots, *threads;
    struct arg_lit *no_adapter, *json;
} TrainingArguments;

TrainingArguments training_arguments(void);

#define TRAINING_ARGUMENTS(a)                                                                      \
    (a).features, (a).instructions, (a).labels, (a).leave_out, (a).patience, (a).shape,            \
        (a).layer_norm, (a).rate, (a).no_adapter, (a).seed, (a).snapshots, (a).threads, (a).json

typedef struct Training {
    const TrainingArguments *arguments;
    TrainingJob job;
    unsigned features;
    Shape shape;
    uint64_t instructions, patience, seed;
    double rate;        /* 0 for the recipe's */
    Path start, output; /* `start` is empty for random weights */
    Model *model;
    char teacher[sizeof((ModelInfo){0}.teacher)];
    LabelledTrace *traces; /* the paths are theirs too */
} Training;

/* False after a usage message. */
bool training_configure(Training *training, const Command *command,
                        const TrainingArguments *arguments);
void training_release(Training *training);

/* A trace, or every .trace file in a folder. */
bool training_add_traces(Training *training, const char *path, int design, Error *error);

/* Starts from a model file, from "nothing", or if NULL from the best model for the first design.
 * Sets the default recipe for that start. */
bool training_start_from(Training *training, const char *from, Error *error);

/* Trains, writes the model to `output`, and reports. */
bool training_run(Training *training, Error *error);
