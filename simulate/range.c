#include "simulate/range.h"

#include "functrace/import/loss.h"

#include <math.h>

/* Allowed for each part of a design that is not modelled. It is an assumption. */
static const double UNMODELLED_MARGIN = 0.15;

/* Past this share of opcodes that it never saw, as on another ISA, its margin says nothing. */
static const double MOST_UNSEEN = 0.5;

void range_set(EngineResult *result, const ModelInfo *model, const Design *design,
               const TraceInfo *trace) {
    result->cpi_low = result->cpi_high = NAN;
    if (!model || model->cpi_margin <= 0 || design->no_range || result->unseen_share > MOST_UNSEEN)
        return;
    /* The errors are independent. */
    double unmodelled = UNMODELLED_MARGIN * sqrt(design->unmodelled_count);
    double margin = hypot(hypot(model->cpi_margin, unmodelled), result->sampling_error);
    margin = hypot(margin, trace_loss_margin(trace));
    if (isnan(margin))
        return;
    double cpi = statistics_cpi(&result->predicted);
    result->cpi_low = cpi * fmax(1 - margin, 0);
    result->cpi_high = cpi * (1 + margin);
}
