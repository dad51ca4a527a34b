#include "simulate/range.h"

#include <math.h>

/* Allowed for each part of a design that is not modelled. It is an assumption. */
static const double UNMODELLED_MARGIN = 0.15;

void range_set(EngineResult *result, const ModelInfo *model, const Design *design, unsigned lacks) {
    result->cpi_low = result->cpi_high = NAN;
    if (!model || model->cpi_margin <= 0 || lacks || design->no_range)
        return;
    /* The errors are independent. */
    double unmodelled = UNMODELLED_MARGIN * sqrt(design->unmodelled_count);
    double margin = hypot(hypot(model->cpi_margin, unmodelled), result->sampling_error);
    double cpi = statistics_cpi(&result->predicted);
    result->cpi_low = cpi * fmax(1 - margin, 0);
    result->cpi_high = cpi * (1 + margin);
}
