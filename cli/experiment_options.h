/* The options of `simulate` and `evaluate`. */
#pragma once
#include "cli/command.h"
#include "request/experiment.h"

typedef struct ExperimentArguments {
    struct arg_str *uarch, *model, *mode, *features, *skip, *warmup, *count, *interval;
    struct arg_str *backbone, *tolerance, *seed, *threads, *isa, *report;
    struct arg_lit *json;
} ExperimentArguments;

/* Splices them into an option table. */
#define EXPERIMENT_ARGUMENTS(a)                                                                    \
    (a).uarch, (a).model, (a).mode, (a).features, (a).backbone, (a).isa, (a).skip, (a).warmup,     \
        (a).count, (a).interval, (a).tolerance, (a).seed, (a).threads, (a).json, (a).report

ExperimentArguments experiment_arguments(const char *uarch_help);

/* False after a usage message. */
bool experiment_take_options(Experiment *run, const Command *command,
                             const ExperimentArguments *arguments);

/* Refuses an output that would replace an input, or that cannot be written. It may be NULL. */
bool experiment_check_output(const Experiment *run, const char *path, const char *const *inputs,
                             size_t count, Error *error);
