/* What `sweep` and `compare` share: the traces, their weights, the model and the ranks. */
#pragma once
#include "base/json.h"
#include "base/paths.h"
#include "cli/command.h"
#include "dse/study/runner.h"
#include "report/warnings.h"

typedef struct StudyArguments {
    struct arg_str *traces, *weights, *simpoints, *interval, *skip, *warmup, *count;
    struct arg_str *model, *mode, *threads, *journal, *report;
    struct arg_lit *json;
} StudyArguments;

/* Splices all but the traces into an option table. */
#define STUDY_ARGUMENTS(a)                                                                         \
    (a).json, (a).report, (a).weights, (a).simpoints, (a).interval, (a).skip, (a).warmup,          \
        (a).count, (a).model, (a).mode, (a).threads, (a).journal

StudyArguments study_arguments(void);

/* It points into itself, so it is never copied. */
typedef struct StudySetup {
    Study study;
    const StudyArguments *arguments;
    Workload window; /* what every workload starts as */
    uint64_t interval;
    Workload *workloads;
    Model *model;
    Path model_path;
    Warnings warnings;
} StudySetup;

/* False after a usage message. */
bool study_configure(StudySetup *setup, const Command *command, const StudyArguments *arguments);

/* Checks the traces and loads the model. */
bool study_load(StudySetup *setup, const Space *space, Error *error);

/* Refuses an output that cannot be written, or would replace an input. `path` may be NULL. */
bool study_check_output(const StudySetup *setup, const char *path, const char *const *more_inputs,
                        size_t count, Error *error);

/* Prints the warnings, and says whether the run was resumed. */
void study_print_notes(const StudySetup *setup, const Runner *runner);

/* Which model answered, the warnings and the traces, as keys of the open object. */
void study_method_json(const StudySetup *setup, Runner *runner, Json *json);

/* The journal may go only when this has succeeded. */
bool study_flush(Error *error);

void study_release(StudySetup *setup);
