/* The pages of `tao simulate --report` and `tao evaluate --report`. */
#pragma once
#include "dse/hotspots.h"
#include "report/timeline.h"
#include "report/warnings.h"

typedef struct RunReport {
    const char *trace;
    const char *model, *teacher; /* NULL for the reference core */
    const Design *design;
    const EngineResult *result;
    const Timeline *timeline;
    const TraceInfo *info;    /* for simulations only, as is the next */
    const Hotspots *hotspots; /* finished */
    const char *labelled_by;  /* for evaluations only, as is the next */
    unsigned labels;          /* LABEL_ mask */
} RunReport;

/* Both write HTML, or the figures alone if the path ends in .svg. */
bool report_simulation(const char *path, const RunReport *run, const Warnings *warnings,
                       Error *error);
bool report_evaluation(const char *path, const RunReport *runs, size_t count,
                       const Warnings *warnings, Error *error);
