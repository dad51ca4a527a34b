#include "dse/station.h"

#include "base/util.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_SAMPLED_ROWS = 100000, WINDOWS_PER_SAMPLE = 3 };

/* Rows times designs, and rows. */
static const double MOST_EXACT_WORK = 1e8;
static const uint64_t MOST_ROWS_OF_FULL_CONTROL = 20000000;

enum { FAMILIES = 2 };

struct Sampling {
    SamplePlan plan;
    bool has_family[FAMILIES];
    Control controls[FAMILIES][CONTROLS];
};

static bool any_design_prefetches(const Study *study) {
    const Space *space = study->space;
    Design largest = space->base;
    for (const SpaceAxis *axis = space->axes; axis < space->axes + space->axis_count; axis++) {
        int32_t most = 0;
        for (size_t i = 0; i < axis->count; i++)
            most = MAX(most, axis->values[i]);
        design_put(&largest, axis->key, most);
    }
    if (study->model)
        largest = model_core_design(study->model, &largest);
    return core_table_prefetches(&largest.core);
}

Mode station_mode(const Study *study, const Workload *workload, uint64_t designs) {
    if (study->mode == MODE_FULL || study->mode == MODE_REFERENCE)
        return study->mode;
    bool small = (double)designs * (double)workload->count <= MOST_EXACT_WORK;
    return (study->mode == MODE_AUTO && small) || workload->count < FEWEST_SAMPLED_ROWS ||
                   any_design_prefetches(study)
               ? MODE_FULL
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
    TraceReader *reader = workload_open(workload, error);
    if (!reader)
        return false;
    EngineResult result;
    bool ok = engine_run(reader, &options, &result, error);
    if (ok)
        *metrics = metrics_of(&result.predicted);
    trace_close(reader);
    return ok;
}

static bool take_checkpoints(Station *station, const SamplePlan *plan, Error *error) {
    const Study *study = station->study;
    size_t counters = tally_counter_count(study->space);
    if (!station->counters)
        station->counters = allocate(counters, sizeof(double), error);
    if (!station->counters)
        return false;
    station->checkpoints =
        checkpoints_take(station->workload, study->space, plan, &station->progress, error);
    if (station->checkpoints)
        memcpy(station->counters, station->checkpoints->counters, counters * sizeof(double));
    return station->checkpoints != NULL;
}

/* What TAGE learns depends on the core's timing, so one from a checkpoint mispredicts too often.
 * Only controls that have the same fault can correct for it. */
static int family_of(const Design *design) {
    return design->branch_predictor == PREDICTOR_TAGE_SC_L;
}

/* A family's first and last designs: with values in order, its weakest and its strongest. */
static bool choose_controls(const Space *space, int family, Control controls[CONTROLS]) {
    uint64_t size = space_size(space);
    const SpaceAxis *end = space->axes + space->axis_count;
    const SpaceAxis *axis = space->axes;
    while (axis < end && design_key_kind(axis->key) != KEY_PREDICTOR)
        axis++;
    bool present = axis == end && family_of(&space->base) == family;
    for (size_t i = 0; axis < end && i < axis->count; i++)
        present |= (axis->values[i] == PREDICTOR_TAGE_SC_L) == family;
    for (int control = 0; present && control < CONTROLS; control++) {
        present = false;
        for (uint64_t step = 0; !present && step < size; step++) {
            controls[control].replay.design = control == 0 ? step : size - 1 - step;
            Design design = space_design(space, controls[control].replay.design);
            Error ignored;
            present = family_of(&design) == family && design_check(&design, &ignored);
        }
    }
    return present;
}

/* Keeps evenly many of a control's windows, one at random from each run of them. */
typedef struct Watch {
    const Progress *progress;
    int control;
    uint64_t stride, seen;
    Window *windows;
    size_t count;
} Watch;

static bool keep_window(void *context, const Interval *interval, Error *error) {
    (void)error;
    Watch *watch = context;
    uint64_t run = watch->seen / watch->stride;
    if (watch->seen++ % watch->stride == hash_mix(run) % watch->stride &&
        interval->predicted.instructions == WINDOW_ROWS) {
        watch->windows[run].first = interval->first;
        watch->windows[run].controls[watch->control] = metrics_of(&interval->predicted);
        watch->count = run + 1;
    }
    return true;
}

static bool show_control(void *context, uint64_t done, uint64_t total, Error *error) {
    (void)error;
    const Watch *watch = context;
    progress_report(watch->progress, "simulating the control designs",
                    (watch->control + (double)done / (double)MAX(total, 1)) / CONTROLS);
    return true;
}

/* Simulates the whole workload on a family's controls. The first family also places the samples. */
static bool run_controls(Station *station, const Notes *notes, Control controls[CONTROLS],
                         Error *error) {
    const Study *study = station->study;
    uint64_t rows = station->workload->count;
    Watch watch = {.progress = &station->progress,
                   .stride = rows / WINDOW_ROWS / MOST_WINDOWS + 1,
                   .windows = allocate(MOST_WINDOWS, sizeof(Window), error)};
    EngineOptions options = {
        .mode = rows <= MOST_ROWS_OF_FULL_CONTROL ? MODE_FULL : MODE_SAMPLED,
        .interval = WINDOW_ROWS,
        .threads = study->threads,
        .notes = notes,
        .listener = {.context = &watch, .interval = keep_window, .progress = show_control}};
    if (!study->model)
        options.mode = MODE_REFERENCE;
    bool ok = watch.windows != NULL;
    for (; ok && watch.control < CONTROLS; watch.control++) {
        Control *control = &controls[watch.control];
        watch.seen = 0;
        if (control > controls && control->replay.design == controls->replay.design)
            control->whole = controls->whole;
        else
            ok = run_engine(station, control->replay.design, options, &control->whole, error);
    }
    SamplePlan *plan = &station->sampling->plan;
    if (ok && !plan->count)
        strata_plan(watch.windows, watch.count, watch.count / WINDOWS_PER_SAMPLE, plan);
    free(watch.windows);
    return ok;
}

static bool plan_sampling(Station *station, const Notes *notes, Error *error) {
    Sampling *sampling = station->sampling = allocate(1, sizeof *sampling, error);
    bool ok = sampling != NULL;
    for (int family = 0; ok && family < FAMILIES; family++) {
        Control *controls = sampling->controls[family];
        sampling->has_family[family] = choose_controls(station->study->space, family, controls);
        ok = !sampling->has_family[family] || run_controls(station, notes, controls, error);
    }
    return ok;
}

bool station_prepare(Station *station, const Notes *notes, Error *error) {
    if (station->mode != MODE_SAMPLED || station->checkpoints)
        return true;
    const Study *study = station->study;
    bool ok = (station->sampling || plan_sampling(station, notes, error)) &&
              take_checkpoints(station, &station->sampling->plan, error);
    for (int family = 0; family < FAMILIES; family++) {
        for (int i = 0; ok && i < CONTROLS && station->sampling->has_family[family]; i++) {
            Replay *replay = &station->sampling->controls[family][i].replay;
            ok = replay_run(station->checkpoints, study->space, replay->design, study->model,
                            replay, error);
        }
    }
    return ok;
}

bool station_run(const Station *station, uint64_t index, int threads, const Notes *notes,
                 Metrics *metrics, Error *error) {
    if (station->mode != MODE_SAMPLED) {
        EngineOptions options = {.mode = station->mode, .threads = threads, .notes = notes};
        return run_engine(station, index, options, metrics, error);
    }
    const Study *study = station->study;
    Design design = space_design(study->space, index);
    const Control *controls = station->sampling->controls[family_of(&design)];
    for (int i = 0; i < CONTROLS; i++) {
        if (controls[i].replay.design == index) {
            *metrics = controls[i].whole;
            return true;
        }
    }
    Replay replay;
    return replay_run(station->checkpoints, study->space, index, study->model, &replay, error) &&
           extrapolate(station->checkpoints, study->space, &replay, controls, metrics, error);
}

bool station_tally(Station *station, Error *error) {
    if (station->counters)
        return true;
    bool ok = take_checkpoints(station, &(SamplePlan){0}, error);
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
    free(station->sampling);
}
