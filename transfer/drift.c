#include "transfer/drift.h"

#include "base/util.h"
#include "transfer/data/holdout.h"

#include <stdlib.h>

static const float FULL_PUSH_AT = 0.02F, FORGETTING = 0.1F;

static size_t first_of_program(const Examples *examples, size_t index, bool layers_per_design) {
    const Source *sources = examples->sources;
    ProgramName name = program_name(sources[index].path);
    size_t first = 0;
    while (!program_is(name, program_name(sources[first].path)) ||
           (layers_per_design && sources[first].design != sources[index].design))
        first++;
    return first;
}

bool drift_init(Drift *drift, const Examples *examples, bool layers_per_design, Error *error) {
    size_t count = examples->source_count;
    drift->program = allocate(count, sizeof(size_t), error);
    drift->core_error = allocate(count, sizeof(float), error);
    float *windows = allocate(count, sizeof(float), error);
    bool ok = drift->program && drift->core_error && windows;
    for (size_t i = 0; ok && i < count; i++)
        drift->program[i] = first_of_program(examples, i, layers_per_design);
    for (size_t i = 0; ok && i < examples->window_count; i++) {
        const Window *window = &examples->windows[i];
        if (window->held_out)
            continue;
        double excess = 0;
        for (size_t row = 0; row < window->count; row++)
            excess += (double)window->outcomes[WINDOW_LEAD + row].retire_step -
                      window->targets[row].retire_step;
        size_t program = drift->program[window->source - examples->sources];
        float share = (float)(excess / (WINDOW_ROWS * window->source->cpi));
        drift->core_error[program] += (share - drift->core_error[program]) / ++windows[program];
    }
    free(windows);
    return ok;
}

void drift_free(Drift *drift) {
    free(drift->program);
    free(drift->core_error);
}

float drift_push(const Drift *drift, const float *corrections, size_t source) {
    size_t program = drift->program[source];
    float push = (drift->core_error[program] + corrections[program]) / FULL_PUSH_AT;
    return CLAMP(push, -1, 1);
}

void drift_learn(const Drift *drift, float *corrections, size_t source, double cpi,
                 const Score *score) {
    double added = score->predicted[METRIC_CYCLES] - score->core[METRIC_CYCLES];
    float *mean = &corrections[drift->program[source]];
    *mean += FORGETTING * ((float)(added / (WINDOW_ROWS * cpi)) - *mean);
}
