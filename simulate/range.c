#include "simulate/range.h"

#include "attention/coverage.h"
#include "base/util.h"
#include "functrace/import/loss.h"

#include <math.h>

/* For each part of a design that is not modelled: what it cost, nine times in ten, to put tao's
 * stand-in in the place of a part that it does model. The last is an assumption. */
static const double PREFETCHER_MARGIN = 0.3, PREDICTOR_MARGIN = 0.08, POLICY_MARGIN = 0.05,
                    OTHER_PART_MARGIN = 0.15;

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
    double margin = model->margins[isa] * range_scale(model, &result->predicted) *
                    sqrt(1 + STRAY_VARIANCE * strays) * (1 + result->unseen_share / MOST_UNSEEN);
    double unknown = hypot(result->frame_doubt, result->value_doubt);
    return margin > 0 ? hypot(margin, unknown / MAX(result->predicted.cycles, 1)) : 0;
}

static double part_margin(const Unmodelled *part) {
    if (strstr(part->treated_as, "no prefetcher"))
        return PREFETCHER_MARGIN;
    if (strstr(part->part, "branchPred"))
        return PREDICTOR_MARGIN;
    return strstr(part->part, "replacement_policy") ? POLICY_MARGIN : OTHER_PART_MARGIN;
}

/* A model that was taught these very parts has measured what they cost it. What `extra:` names may
 * be anything, a prefetcher too; models of the first format made no allowance for it. */
static double unmodelled_margin(const ModelInfo *model, const Design *design) {
    bool same_extra = !strcmp(design->extra, model->design.extra);
    if (same_extra && *design->extra)
        return 0;
    if (!same_extra && !design->unmodelled_count)
        return has_margin_by_isa(model) ? PREFETCHER_MARGIN : 0;
    double margin = 0;
    for (int32_t i = 0; i < design->unmodelled_count; i++)
        margin = hypot(margin, part_margin(&design->unmodelled[i]));
    return margin;
}

void range_set(EngineResult *result, const ModelInfo *model, const Design *design,
               const TraceInfo *trace) {
    result->cpi_low = result->cpi_high = NAN;
    if (!model || design->no_range || result->unseen_share > MOST_UNSEEN)
        return;
    double own = model_margin(result, model, design, trace->isa);
    /* The errors are independent. */
    double margin = hypot(hypot(own, unmodelled_margin(model, design)), result->sampling_error);
    margin = hypot(margin, trace_loss_margin(trace));
    if (own <= 0 || isnan(margin))
        return;
    double cpi = statistics_cpi(&result->predicted);
    result->cpi_low = cpi * fmax(1 - margin, 0);
    result->cpi_high = cpi * (1 + margin);
}
