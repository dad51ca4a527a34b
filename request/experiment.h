/* What `simulate`, `evaluate` and the library share: their options, and one run of the engine. */
#pragma once
#include "base/paths.h"
#include "dse/spread.h"
#include "report/timeline.h"
#include "report/warnings.h"
#include "request/design_source.h"
#include "simulate/totals/spool.h"

#include <stdatomic.h>

#define FEATURES_WORDS "all|paper|agnostic"
#define BACKBONE_WORDS "attention|simnet"

/* It points into itself, so it is never copied. */
typedef struct Experiment {
    EngineOptions options;
    DesignSource source;
    const char *model_path; /* as typed, or NULL */
    const Isa *isa;         /* for a trace that cannot say, or NULL */
    unsigned features;
    bool interval_given, backbone_given;
    const char *report_path; /* these two are the program's */
    bool json;

    Design design;
    Model *model; /* NULL in reference mode */
    Path model_found;
    Cluster *cluster; /* the caller's; NULL outside an MPI job */
    Spool *intervals;
    Timeline *timeline;   /* the caller's, if it wants one filled */
    Hotspots *hotspots;   /* likewise */
    uint64_t rows_before; /* skipped before the trace that the engine reads begins */
    void (*show)(const char *task, double share, const char *detail); /* may be NULL */
    const atomic_bool *cancelled; /* may be NULL; the run fails soon after it is set */
    EngineResult result;
    Warnings warnings;
} Experiment;

bool experiment_configure(Experiment *run, ArgumentList *arguments, Error *error);
void experiment_release(Experiment *run);

/* Finds the model that answers for run->design. */
bool experiment_choose_model(Experiment *run, Error *error);

/* Sets run->result, and adds to run->intervals. */
bool experiment_run(Experiment *run, TraceReader *reader, const char *name, Error *error);

const char *experiment_design_name(const Experiment *run);
const char *experiment_model_name(const Experiment *run);
const char *experiment_teacher(const Experiment *run);
bool experiment_has_tlb(const Experiment *run);

/* Writes one object. `top` functions are listed; unless it is 0, the hotspots must be finished. */
bool experiment_json(const Experiment *run, const TraceInfo *info, size_t top, FILE *file,
                     Error *error);
