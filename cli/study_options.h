/* The options of `sweep` and `compare`, and the checks on their outputs. */
#pragma once
#include "cli/command.h"
#include "request/study_setup.h"

typedef struct StudyArguments {
    struct arg_str *traces, *weights, *simpoints, *interval, *skip, *warmup, *count;
    struct arg_str *model, *mode, *threads, *isa, *journal, *report;
    struct arg_lit *json;
} StudyArguments;

/* Splices all but the traces into an option table. */
#define STUDY_ARGUMENTS(a)                                                                         \
    (a).json, (a).report, (a).weights, (a).simpoints, (a).interval, (a).isa, (a).skip, (a).warmup, \
        (a).count, (a).model, (a).mode, (a).threads, (a).journal

StudyArguments study_arguments(void);

/* False after a usage message. */
bool study_take_options(StudySetup *setup, const Command *command, const StudyArguments *arguments);

/* Refuses an output that cannot be written, or would replace an input. `path` may be NULL. */
bool study_check_output(const StudySetup *setup, const char *path, const char *const *more_inputs,
                        size_t count, Error *error);

/* Prints the warnings, and says whether the run was resumed. */
void study_print_notes(const StudySetup *setup, const Runner *runner);

/* The journal may go only when this has succeeded. */
bool study_flush(Error *error);
