/* What sweeps and comparisons share: the traces, their weights and the model. */
#pragma once
#include "base/json.h"
#include "base/paths.h"
#include "dse/study/runner.h"
#include "report/warnings.h"
#include "request/arguments.h"

/* It points into itself, so it is never copied. */
typedef struct StudySetup {
    Study study;
    const char *traces[MAX_WORKLOADS];
    size_t trace_count;
    const char *weights, *simpoints, *model_given; /* as typed, or NULL */
    Workload window;                               /* what every workload starts as */
    uint64_t interval;
    Workload *workloads;
    Model *model;
    Path model_path;
    Warnings warnings;
} StudySetup;

bool study_configure(StudySetup *setup, ArgumentList *arguments, Error *error);

/* Checks the traces and loads the model. */
bool study_load(StudySetup *setup, const Space *space, Error *error);

/* Which model answered, the warnings and the traces, as keys of the open object. */
void study_method_json(const StudySetup *setup, Runner *runner, Json *json);

void study_release(StudySetup *setup);
