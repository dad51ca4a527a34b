#include "dse/station.h"

#include "base/util.h"

#include <stdlib.h>
#include <string.h>

/* Rows times designs, and rows. */
static const double MOST_EXACT_WORK = 1e8;
static const uint64_t MOST_ROWS_OF_FULL_CONTROL = 20000000;

Mode station_mode(const Study *study, const Workload *workload, uint64_t designs) {
    if (study->mode == MODE_FULL || study->mode == MODE_REFERENCE)
        return study->mode;
    bool small = (double)designs * (double)workload->count <= MOST_EXACT_WORK;
    return (study->mode == MODE_AUTO && small) || !checkpoints_wanted(workload) ? MODE_FULL
                                                                                : MODE_SAMPLED;
}

static bool run_engine(const Station *station, uint64_t index, EngineOptions options,
                       Metrics *metrics, Error *error) {
    const Workload *workload = station->workload;
    Design design = space_design(station->study->space, index);
    options.design = &design;
    options.model = station->study->model;
    options.skip = workload->skip;
    options.warmup = workload->warmup;
    options.count = workload->count;
    options.name = workload->path;
    TraceReader *reader = trace_open(workload->path, false, error);
    if (!reader)
        return false;
    EngineResult result;
    bool ok = engine_run(reader, &options, &result, error);
    if (ok)
        *metrics = metrics_of(&result.predicted);
    trace_close(reader);
    return ok;
}

static bool take_checkpoints(Station *station, size_t count, Error *error) {
    const Study *study = station->study;
    size_t counters = tally_counter_count(study->space);
    if (!station->counters)
        station->counters = allocate(counters, sizeof(double), error);
    if (station->counters)
        station->checkpoints =
            checkpoints_take(station->workload, study->space, count, &study->progress, error);
    if (station->checkpoints)
        memcpy(station->counters, station->checkpoints->counters, counters * sizeof(double));
    return station->checkpoints != NULL;
}

/* The first and the last that can be built: with values in order, the weakest and the strongest. */
static uint64_t control_design(const Space *space, int control) {
    uint64_t size = space_size(space);
    for (uint64_t step = 0;; step++) {
        uint64_t index = control == 0 ? step : size - 1 - step;
        Design design = space_design(space, index);
        Error ignored;
        if (step + 1 == size || design_check(&design, &ignored))
            return index;
    }
}

static bool show_control(void *context, uint64_t done, uint64_t total, Error *error) {
    (void)error;
    progress_report(context, "simulating a control design", (double)done / (double)MAX(total, 1));
    return true;
}

static bool run_controls(Station *station, Error *error) {
    const Study *study = station->study;
    Progress progress = study->progress;
    EngineOptions options = {
        .mode = station->workload->count <= MOST_ROWS_OF_FULL_CONTROL ? MODE_FULL : MODE_SAMPLED,
        .threads = study->threads,
        .notes = study->notes,
        .listener = {.context = &progress, .progress = show_control}};
    if (!study->model)
        options.mode = MODE_REFERENCE;
    station->controls = allocate(CONTROLS, sizeof(Control), error);
    bool ok = station->controls != NULL;
    for (int i = 0; ok && i < CONTROLS; i++) {
        Control *control = &station->controls[i];
        uint64_t design = control_design(study->space, i);
        ok = run_engine(station, design, options, &control->whole, error) &&
             replay_run(station->checkpoints, study->space, design, study->model, &control->replay,
                        error);
    }
    return ok;
}

bool station_prepare(Station *station, Error *error) {
    if (station->mode != MODE_SAMPLED || station->checkpoints)
        return true;
    return take_checkpoints(station, checkpoints_wanted(station->workload), error) &&
           (station->controls || run_controls(station, error));
}

bool station_run(const Station *station, uint64_t design, int threads, const Notes *notes,
                 Metrics *metrics, Error *error) {
    if (station->mode != MODE_SAMPLED) {
        EngineOptions options = {.mode = station->mode, .threads = threads, .notes = notes};
        return run_engine(station, design, options, metrics, error);
    }
    for (int i = 0; i < CONTROLS; i++) {
        if (station->controls[i].replay.design == design) {
            *metrics = station->controls[i].whole;
            return true;
        }
    }
    const Study *study = station->study;
    Replay replay;
    return replay_run(station->checkpoints, study->space, design, study->model, &replay, error) &&
           extrapolate(station->checkpoints, study->space, &replay, station->controls, metrics,
                       error);
}

bool station_tally(Station *station, Error *error) {
    if (station->counters)
        return true;
    bool ok = take_checkpoints(station, 0, error);
    station_rest(station);
    return ok;
}

void station_rest(Station *station) {
    checkpoints_free(station->checkpoints);
    station->checkpoints = NULL;
}

void station_free(Station *station) {
    station_rest(station);
    free(station->counters);
    free(station->controls);
}
