/* What the page of one run shows. */
#pragma once
#include "dse/hotspots.h"
#include "report/timeline.h"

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
