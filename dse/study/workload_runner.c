#include "dse/study/workload_runner.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_SAMPLED_ROWS = 100000 };

/* Rows times designs. Up to here, simulating every row takes seconds. */
static const double MOST_EXACT_WORK = 1e8;

static bool on_cycle_core(const Study *study) {
    Design design = study_design(study, 0);
    return design_needs_cycle_core(&design);
}

WorkloadRunner workload_runner_for(const Study *study, const Workload *workload, uint64_t designs) {
    WorkloadRunner runner = {
        .study = study, .region = workload_region(workload), .mode = study->mode};
    if (study->mode == MODE_FULL || study->mode == MODE_REFERENCE)
        return runner;
    bool automatic = study->mode == MODE_AUTO;
    bool small = workload->count < FEWEST_SAMPLED_ROWS ||
                 (automatic && (double)designs * (double)workload->count <= MOST_EXACT_WORK);
    runner.shares = !small && !study->designs && checkpoints_suit(study->space, study->model);
    /* With a prefetcher the timestamp core runs every row anyway, so sampling would save little. */
    bool alone = !small && on_cycle_core(study) && (!automatic || workload->count > AUTO_FULL_ROWS);
    runner.mode = runner.shares || alone ? MODE_SAMPLED : MODE_FULL;
    return runner;
}

static bool keep_misses(WorkloadRunner *runner, Error *error) {
    size_t count = miss_counts_size(runner->study->space);
    if (!runner->misses)
        runner->misses = allocate(count, sizeof(double), error);
    if (runner->misses)
        memcpy(runner->misses, runner->checkpoints->misses, count * sizeof(double));
    return runner->misses != NULL;
}

bool workload_runner_prepare(WorkloadRunner *runner, const Notes *notes, Error *error) {
    if (!runner->shares || runner->checkpoints)
        return true;
    const Study *study = runner->study;
    ControlOptions options = {&runner->region, study->space, study->model, study->threads,
                              &runner->progress};
    if (!runner->controls)
        runner->controls = controls_create(&options, notes, error);
    if (runner->controls)
        runner->checkpoints = controls_take_checkpoints(runner->controls, error);
    return runner->checkpoints && keep_misses(runner, error);
}

bool workload_runner_run(const WorkloadRunner *runner, uint64_t design, int threads,
                         const Notes *notes, Metrics *metrics, Error *error) {
    Design asked = study_design(runner->study, design);
    EngineOptions options = {.design = &asked,
                             .model = runner->study->model,
                             .mode = runner->mode,
                             .threads = threads,
                             .notes = notes};
    Statistics total;
    bool ok = runner->shares
                  ? controls_estimate(runner->controls, runner->checkpoints, design, &total, error)
                  : engine_run_region(&runner->region, options, &total, error);
    if (ok)
        *metrics = metrics_of(&total);
    return ok;
}

bool workload_runner_count_misses(WorkloadRunner *runner, Error *error) {
    if (runner->misses || on_cycle_core(runner->study))
        return true;
    runner->checkpoints =
        checkpoints_take(&runner->region, runner->study->space, NULL, 0, &runner->progress, error);
    bool ok = runner->checkpoints && keep_misses(runner, error);
    workload_runner_rest(runner);
    return ok;
}

void workload_runner_rest(WorkloadRunner *runner) {
    checkpoints_free(runner->checkpoints);
    runner->checkpoints = NULL;
}

void workload_runner_free(WorkloadRunner *runner) {
    workload_runner_rest(runner);
    controls_free(runner->controls);
    free(runner->misses);
}
