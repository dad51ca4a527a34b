/* Chooses the spans of a long trace to simulate, one by one and from the index alone. So the plan
 * suits every design, and a pipe can be planned as it comes.
 *
 * A span's chance grows with its guessed cycles, and with its unlikeness to those chosen so far.
 * That catches cold caches and short rare phases. */
#pragma once
#include "simulate/sampling/lottery.h"
#include "simulate/sampling/regression.h"

/* A span's counted rows. They are whole slices, so they lie a little after the span's own. */
typedef struct PlannedSpan {
    IndexSpan index;
    uint64_t first, end;
    uint64_t before; /* where the span before it starts, or 0 */
    double chance;   /* 0 if it was not chosen */
    bool irregular;  /* the run's first or last, of which only a part is counted */
} PlannedSpan;

typedef struct SpanPlanOptions {
    uint64_t first, end; /* `end` is UINT64_MAX if unknown */
    double effort;       /* 1 is the default's share of spans */
    uint64_t seed;
} SpanPlanOptions;

typedef struct SpanPlanner {
    SpanPlanOptions options;
    Regression chosen;
    Random random;
    Lottery lottery;
    uint64_t counted, next_row, last_start;
    double guessed_cycles;
} SpanPlanner;

/* About how many spans a run of this length gets. */
double span_plan_size(double rows, double effort);

void span_planner_init(SpanPlanner *planner, const SpanPlanOptions *options);

/* Takes every span in turn, those of the warm-up too, which get no rows. After the last, `next` has
 * none. */
PlannedSpan span_planner_next(SpanPlanner *planner, const IndexSpan *span, const IndexSpan *next);
