#include "transfer/drift.h"

#include "base/util.h"

#include <stdlib.h>

static const float FULL_PUSH_AT = 0.02F, FORGETTING = 0.1F;

/* Only from rows that may be learnt from. */
static double excess_in_windows(const Examples *examples, const Source *source, size_t *at) {
    double excess = 0;
    size_t rows = 0;
    for (; *at < examples->window_count && examples->windows[*at].source == source; ++*at) {
        const Window *window = &examples->windows[*at];
        for (size_t row = 0; row < window->count && !window->held_out; row++, rows++)
            excess += (double)window->outcomes[WINDOW_LEAD + row].retire_step -
                      window->targets[row].retire_step;
    }
    return excess / ((double)MAX(rows, 1) * source->cpi);
}

bool drift_init(Drift *drift, const Examples *examples, Error *error) {
    drift->core_error = allocate(examples->source_count, sizeof(float), error);
    for (size_t i = 0, at = 0; drift->core_error && i < examples->source_count; i++) {
        const Source *source = &examples->sources[i];
        double excess = excess_in_windows(examples, source, &at);
        /* Where all of a trace may be learnt from, its totals are free of the sample's noise. */
        if (examples->whole_programs_held_out && source->truth.cycles > 0)
            excess = source->core.cycles / source->truth.cycles - 1;
        drift->core_error[i] = (float)excess;
    }
    return drift->core_error;
}

void drift_free(Drift *drift) {
    free(drift->core_error);
}

float drift_push(const Drift *drift, const float *corrections, size_t source) {
    float push = (drift->core_error[source] + corrections[source]) / FULL_PUSH_AT;
    return CLAMP(push, -1, 1);
}

void drift_learn(float *corrections, size_t source, double cpi, const Score *score) {
    double added = score->predicted[METRIC_CYCLES] - score->core[METRIC_CYCLES];
    float *mean = &corrections[source];
    *mean += FORGETTING * ((float)(added / (WINDOW_ROWS * cpi)) - *mean);
}
