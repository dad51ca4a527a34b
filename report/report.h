/* The pages of `tao simulate --report` and `tao evaluate --report`. */
#pragma once
#include "dse/hotspots.h"
#include "report/timeline.h"

typedef struct RunReport {
    const char *trace;
    const char *model, *teacher; /* NULL for the reference core */
    const Design *design;
    const EngineResult *result;
    const Timeline *timeline;
    const Hotspots *hotspots; /* finished; for simulations only */
    const char *labelled_by;  /* for evaluations only, as is the next */
    unsigned labels;          /* LABEL_ mask */
} RunReport;

/* Both write HTML, or the figures alone if the path ends in .svg. */
bool report_simulation(const char *path, const RunReport *run, Error *error);
bool report_evaluation(const char *path, const RunReport *runs, size_t count, Error *error);
