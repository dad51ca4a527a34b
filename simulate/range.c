#include "simulate/range.h"

#include <math.h>

void range_set(EngineResult *result, const ModelInfo *model, const Design *design, unsigned lacks) {
    (void)design;
    result->cpi_low = result->cpi_high = NAN;
    if (!model || model->cpi_margin <= 0 || lacks)
        return;
    /* The errors are independent. */
    double margin = hypot(model->cpi_margin, result->sampling_error);
    double cpi = statistics_cpi(&result->predicted);
    result->cpi_low = cpi * fmax(1 - margin, 0);
    result->cpi_high = cpi * (1 + margin);
}
