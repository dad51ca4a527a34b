#include "dse/study/workload_runner.h"

#include "simulate/stages/cores.h"
#include "uarch/design/space_corner.h"

#include <stdlib.h>

enum { FEWEST_SAMPLED_ROWS = 100000, FEWEST_WORTH_CONTROLS = 9 };

/* Rows times designs. Up to here, simulating every row takes seconds. */
static const double MOST_EXACT_WORK = 1e8;

static bool on_cycle_core(const Study *study) {
    Design named = study_design(study, 0), design = cores_own_design(study->model, &named);
    return design_needs_cycle_core(&design);
}

/* What the timestamp core's prefetchers bring depends on timing, so it must run every row. */
static bool timestamp_warms(const Study *study) {
    Design largest = space_corner(study->space, true);
    Design own = cores_own_design(study->model, &largest);
    return !core_table_prefetches(&own.core);
}

WorkloadRunner workload_runner_for(const Study *study, const Workload *workload, uint64_t designs) {
    WorkloadRunner runner = {
        .study = study, .region = workload_region(workload), .mode = study->mode};
    if (study->mode == MODE_FULL || study->mode == MODE_REFERENCE)
        return runner;
    bool automatic = study->mode == MODE_AUTO;
    bool small = workload->count < FEWEST_SAMPLED_ROWS ||
                 (automatic && (double)designs * (double)workload->count <= MOST_EXACT_WORK);
    bool cycle_core = on_cycle_core(study);
    runner.shares = study->model && !small && !study->designs &&
                    (cycle_core ? designs >= FEWEST_WORTH_CONTROLS : timestamp_warms(study));
    /* Designs that share nothing run as they would alone. With a prefetcher the timestamp core must
     * run every row, so sampling would save little. */
    bool alone = !small && cycle_core && (!automatic || workload->count > AUTO_FULL_ROWS);
    runner.mode = runner.shares || alone ? MODE_SAMPLED : MODE_FULL;
    return runner;
}

bool workload_runner_prepare(WorkloadRunner *runner, Error *error) {
    if (!runner->shares)
        return true;
    const Study *study = runner->study;
    ControlOptions options = {&runner->region, study->space, study->model, study->threads,
                              &runner->progress};
    if (!runner->controls)
        runner->controls = controls_create(&options, error);
    return runner->controls != NULL;
}

static bool follow_run(void *context, uint64_t done, uint64_t total, Error *error) {
    (void)done;
    (void)total;
    return study_goes_on(context, error);
}

bool workload_runner_run(const WorkloadRunner *runner, uint64_t design, int threads,
                         Metrics *metrics, Error *error) {
    Design asked = study_design(runner->study, design);
    EngineOptions options = {
        .design = &asked,
        .model = runner->study->model,
        .mode = runner->mode,
        .threads = threads,
        .listener = {.context = (void *)runner->study, .progress = follow_run}};
    Statistics total;
    bool ok = runner->shares
                  ? controls_estimate(runner->controls, design, &options.listener, &total, error)
                  : engine_run_region(&runner->region, options, &total, error);
    if (ok)
        *metrics = metrics_of(&total);
    return ok;
}

bool workload_runner_count_misses(WorkloadRunner *runner, Error *error) {
    if (runner->misses || on_cycle_core(runner->study))
        return true;
    runner->misses =
        miss_counts_take(&runner->region, runner->study->space, &runner->progress, error);
    return runner->misses != NULL;
}

void workload_runner_free(WorkloadRunner *runner) {
    controls_free(runner->controls);
    free(runner->misses);
}
