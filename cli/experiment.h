/* What `simulate` and `evaluate` share: their options, and one run of the engine. */
#pragma once
#include "base/paths.h"
#include "cli/command.h"
#include "dse/spread.h"
#include "report/timeline.h"
#include "report/warnings.h"
#include "simulate/totals/spool.h"

typedef struct ExperimentArguments {
    struct arg_str *uarch, *model, *mode, *features, *skip, *warmup, *count, *interval;
    struct arg_str *backbone, *tolerance, *seed, *threads, *report;
    struct arg_lit *json;
} ExperimentArguments;

/* Splices them into an option table. */
#define EXPERIMENT_ARGUMENTS(a)                                                                    \
    (a).uarch, (a).model, (a).mode, (a).features, (a).backbone, (a).skip, (a).warmup, (a).count,   \
        (a).interval, (a).tolerance, (a).seed, (a).threads, (a).json, (a).report

ExperimentArguments experiment_arguments(const char *uarch_help);

/* It points into itself, so it is never copied. */
typedef struct Experiment {
    EngineOptions options;
    const char *design_path, *model_path, *report_path; /* as typed, or NULL */
    unsigned features;
    bool json, interval_given, backbone_given;

    Design design;
    Model *model; /* NULL in reference mode */
    Path model_found;
    Cluster *cluster; /* the caller's; NULL outside an MPI job */
    Spool *intervals;
    Timeline *timeline;   /* the caller's, if it wants one filled */
    Hotspots *hotspots;   /* likewise */
    uint64_t rows_before; /* skipped before the trace that the engine reads begins */
    bool quiet;           /* shows no progress */
    EngineResult result;
    Warnings warnings;
} Experiment;

/* False after a usage message. */
bool experiment_configure(Experiment *run, const Command *command,
                          const ExperimentArguments *arguments);
void experiment_release(Experiment *run);

/* Refuses an output that would replace an input, or that cannot be written. It may be NULL. */
bool experiment_check_output(const Experiment *run, const char *path, const char *const *inputs,
                             size_t count, Error *error);

/* Finds the model that answers for run->design. */
bool experiment_choose_model(Experiment *run, Error *error);

/* Sets run->result, and adds to run->intervals. */
bool experiment_run(Experiment *run, TraceReader *reader, const char *name, Error *error);

const char *experiment_design_name(const Experiment *run);
const char *experiment_model_name(const Experiment *run);
const char *experiment_teacher(const Experiment *run);
