#include "simulate/range.h"

#include "attention/coverage.h"
#include "base/util.h"
#include "functrace/import/loss.h"

#include <math.h>

/* For each part of a design that is not modelled. */
static const double UNMODELLED_MARGIN = 0.15;

/* Each key that the model never saw adds this share to the variance, up to so many keys. */
static const double STRAY_VARIANCE = 0.5;
enum { MOST_STRAYS = 6 };

/* Past this share of opcodes that it never saw, its margin says nothing. At it, it is doubled. */
static const double MOST_UNSEEN = 0.5;

/* The core is nearly exact until it waits for a miss. Then it must guess which frames the pages
 * had, and, the more so the more branches it mispredicts, what the wrong paths fetched. */
double range_scale(const ModelInfo *model, const Statistics *run) {
    const double weight = 6, many_mispredictions = 3;
    if (!(model->features & FEATURE_DESIGN_CONTEXT) || run->cycles <= 0)
        return 1;
    const double *stack = run->stack;
    double waiting = stack[CAUSE_ICACHE] + stack[CAUSE_L2] + stack[CAUSE_L3] + stack[CAUSE_MEMORY];
    double mpki = MAX(statistics_rate(run, METRIC_BRANCH), 0);
    return 1 + weight * waiting / run->cycles * (1 + mpki / (mpki + many_mispredictions)) / 2;
}

static bool has_margin_by_isa(const ModelInfo *model) {
    for (Isa isa = 0; isa < ISA_COUNT; isa++)
        if (model->margins[isa] > 0)
            return true;
    return false;
}

/* 0 if none was measured. */
static double model_margin(const EngineResult *result, const ModelInfo *model, const Design *design,
                           Isa isa) {
    if (!has_margin_by_isa(model))
        return model->cpi_margin;
    double strays = (double)MIN(coverage_strays(model, design).count, MOST_STRAYS);
    return model->margins[isa] * range_scale(model, &result->predicted) *
           sqrt(1 + STRAY_VARIANCE * strays) * (1 + result->unseen_share / MOST_UNSEEN);
}

/* A model that was taught these very parts has measured what they cost it. */
static int unknown_parts(const ModelInfo *model, const Design *design) {
    if (!has_margin_by_isa(model))
        return design->unmodelled_count;
    if (*design->extra || *model->design.extra)
        return strcmp(design->extra, model->design.extra) ? MAX(design->unmodelled_count, 1) : 0;
    return design->unmodelled_count;
}

void range_set(EngineResult *result, const ModelInfo *model, const Design *design,
               const TraceInfo *trace) {
    result->cpi_low = result->cpi_high = NAN;
    if (!model || design->no_range || result->unseen_share > MOST_UNSEEN)
        return;
    double own = model_margin(result, model, design, trace->isa);
    /* The errors are independent. */
    double unmodelled = UNMODELLED_MARGIN * sqrt(unknown_parts(model, design));
    double margin = hypot(hypot(own, unmodelled), result->sampling_error);
    margin = hypot(margin, trace_loss_margin(trace));
    if (own <= 0 || isnan(margin))
        return;
    double cpi = statistics_cpi(&result->predicted);
    result->cpi_low = cpi * fmax(1 - margin, 0);
    result->cpi_high = cpi * (1 + margin);
}
