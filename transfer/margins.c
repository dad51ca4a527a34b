#include "transfer/margins.h"

#include "base/util.h"
#include "simulate/range.h"
#include "transfer/data/holdout.h"

#include <stdlib.h>

enum { FEWEST_PROGRAMS = 4 };

static const double COVERAGE = 0.9;

/* The core was developed on the programs that the any-design model has labels for, and so errs
 * less on them than on a user's. */
static const double COVERAGE_OF_FAMILIAR_PROGRAMS = 0.945;

typedef struct Residual {
    const Source *source;
    double scale, size; /* range_scale, and the error over it */
    double weight;      /* those of one program sum to 1 */
} Residual;

static int compare_sizes(const void *left, const void *right) {
    double a = ((const Residual *)left)->size, b = ((const Residual *)right)->size;
    return (a > b) - (a < b);
}

/* Returns the count of programs. */
static double weigh_by_program(Residual *residuals, size_t count) {
    double programs = 0;
    for (size_t i = 0; i < count; i++) {
        ProgramName name = program_name(residuals[i].source->path);
        double runs = 0;
        for (size_t j = 0; j < count; j++)
            runs += program_is(name, program_name(residuals[j].source->path));
        programs += residuals[i].weight = 1 / runs;
    }
    return round(programs);
}

/* Runs of one program err alike, so the conformal rank counts programs, and the next one with them.
 * With too few it does not exist, and the worst is stretched. Residuals are in order. */
static double conformal_size(Residual *residuals, size_t count, double coverage) {
    double programs = weigh_by_program(residuals, count), below = 0;
    for (size_t i = 0; i < count; i++)
        if ((below += residuals[i].weight) >= coverage * (programs + 1) - 1e-9)
            return residuals[i].size;
    return residuals[count - 1].size * sqrt(coverage / (1 - coverage) / programs);
}

/* One ISA has few programs, so it may widen the range of all but not narrow it. */
static double size_for_isa(const Residual *residuals, size_t count, Isa isa, double pooled) {
    size_t runs = 0, below = 0;
    for (size_t i = 0; i < count; i++)
        runs += residuals[i].source->isa == isa;
    for (size_t i = 0; runs && i < count; i++)
        if ((double)(below += residuals[i].source->isa == isa) >= COVERAGE * (double)runs)
            return MAX(residuals[i].size, pooled);
    return 0;
}

/* An any-design model stays close to its core, so the core's error on the programs that were
 * trained on stands for what the model's would be, had they been left out. */
static size_t gather(const Examples *examples, const Score *scores, const ModelInfo *model,
                     bool with_trained, Residual *residuals) {
    size_t count = 0;
    for (size_t at = 0; at < examples->window_count;) {
        const Source *source = examples->windows[at].source;
        bool trained_on = !examples->windows[at].held_out;
        const float *shrinkage = model_shrinkage(model, source->cycle_core);
        Score sum = validation_sum_source(examples, scores, shrinkage, &at).score;
        if (trained_on && with_trained)
            sum = (Score){.truth = {source->truth.cycles}, .predicted = {source->core.cycles}};
        if (sum.truth[METRIC_CYCLES] == 0)
            continue;
        double scale = range_scale(model, &source->core);
        double miss = fabs(sum.truth[METRIC_CYCLES] / MAX(sum.predicted[METRIC_CYCLES], 1) - 1);
        residuals[count++] = (Residual){source, scale, miss / scale, 0};
    }
    return count;
}

bool margins_calibrate(const Examples *examples, const Score *scores, ModelInfo *model,
                       Error *error) {
    model->cpi_margin = 0;
    memset(model->margins, 0, sizeof model->margins);
    Residual *residuals = allocate(examples->source_count, sizeof *residuals, error);
    if (!residuals)
        return false;
    bool with_trained = model->any_design && model->features & FEATURE_DESIGN_CONTEXT;
    size_t count = gather(examples, scores, model, with_trained, residuals);
    if (examples->whole_programs_held_out &&
        weigh_by_program(residuals, count) >= FEWEST_PROGRAMS) {
        qsort(residuals, count, sizeof *residuals, compare_sizes);
        double pooled = conformal_size(residuals, count,
                                       with_trained ? COVERAGE_OF_FAMILIAR_PROGRAMS : COVERAGE);
        for (Isa isa = 0; isa < ISA_COUNT; isa++)
            model->margins[isa] = size_for_isa(residuals, count, isa, pooled);
        for (const Residual *each = residuals; each < residuals + count; each++)
            model->cpi_margin += model->margins[each->source->isa] * each->scale / (double)count;
    }
    free(residuals);
    return true;
}
