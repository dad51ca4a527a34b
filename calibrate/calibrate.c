#include "calibrate/calibrate.h"

#include "base/adamw.h"
#include "base/threads.h"
#include "base/util.h"
#include "calibrate/descent.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ROUNDS = 7, USUAL_PASSES = 50, USUAL_TABLES = 1500, FEWEST_PASSES = 4 };
enum { MOST_RESULTS = 1 << 24, MOST_TABLES = 1 << 19, JOBS_AT_ONCE = 256, TRAINING_STEPS = 1200 };

static const double first_spread = 0.55, spread_decay = 0.8;

typedef struct Fitter {
    const Calibration *calibration;
    const Measurements *set;
    Random random;
    double began;

    /* Every pass so far. Each trace of a pass may have had a table of its own. */
    size_t passes, most_passes;
    Setting *settings; /* [passes][traces] */
    double *cycles;    /* [passes][measurements] */
    size_t *trace_of;  /* [measurements] */

    size_t anchor; /* the best pass that had one table throughout */
    double anchor_error;
    RangeCounts *counts;
    float *wanted;

    Surrogate *surrogate;
    float *moments;
} Fitter;

static RangeRun job_for(const Measurements *set, size_t trace, const Design *design, double *cycles,
                        RangeCounts *counts) {
    const MeasuredTrace *own = &set->traces[trace];
    return (RangeRun){own->path,
                      design,
                      set->ranges + own->first,
                      own->count,
                      cycles + own->first,
                      counts ? counts + own->first : NULL};
}

bool calibration_pass(const Design *design, const Measurements *measurements, int threads,
                      double *cycles, RangeCounts *counts, Error *error) {
    RangeRun *jobs = allocate(measurements->trace_count, sizeof *jobs, error);
    if (!jobs)
        return false;
    for (size_t trace = 0; trace < measurements->trace_count; trace++)
        jobs[trace] = job_for(measurements, trace, design, cycles, counts);
    bool ok = range_runs_make(jobs, measurements->trace_count, threads, NULL, error);
    free(jobs);
    return ok;
}

static Setting *settings_of(const Fitter *fitter, size_t pass) {
    return fitter->settings + pass * fitter->set->trace_count;
}

static double *cycles_of(const Fitter *fitter, size_t pass) {
    return fitter->cycles + pass * fitter->set->count;
}

static Design design_of(const Fitter *fitter, const Setting *setting) {
    Design design = *fitter->calibration->start;
    knobs_put(fitter->calibration->knobs, setting, &design);
    return design;
}

/* Runs one table on the real core, and makes it the anchor if it is the best so far. */
static bool check_table(Fitter *fitter, Setting setting, Error *error) {
    const Measurements *set = fitter->set;
    if (fitter->passes)
        knobs_make_buildable(fitter->calibration->knobs, fitter->calibration->start,
                             settings_of(fitter, fitter->anchor), &setting);
    size_t pass = fitter->passes++;
    for (size_t trace = 0; trace < set->trace_count; trace++)
        settings_of(fitter, pass)[trace] = setting;
    Design design = design_of(fitter, &setting);
    double *cycles = cycles_of(fitter, pass);
    if (!calibration_pass(&design, set, fitter->calibration->threads, cycles, fitter->counts,
                          error))
        return false;
    double mean_error = measurements_error(set, cycles);
    if (pass > 0 && mean_error >= fitter->anchor_error)
        return true;
    fitter->anchor = pass;
    fitter->anchor_error = mean_error;
    surrogate_describe(fitter->surrogate, set->ranges, cycles, fitter->counts);
    for (size_t m = 0; m < set->count; m++)
        fitter->wanted[m] = (float)log((set->cycles[m] + 1) / (cycles[m] + 1));
    return true;
}

/* Shows the share of the whole calibration while a part of it runs. */
typedef struct Part {
    const Watcher *whole;
    double start, length;
} Part;

static bool show_part(void *context, const char *task, double share_done, const char *detail) {
    const Part *part = context;
    (void)task;
    return watcher_tell(part->whole, "calibrating", part->start + part->length * share_done,
                        detail);
}

static bool sample_tables(Fitter *fitter, size_t passes, double spread, Error *error) {
    const Calibration *calibration = fitter->calibration;
    size_t traces = fitter->set->trace_count;
    size_t end = (fitter->passes + passes) * traces;
    Design *designs = allocate(JOBS_AT_ONCE, sizeof *designs, error);
    bool ok = designs != NULL;
    for (size_t first = fitter->passes * traces; ok && first < end; first += JOBS_AT_ONCE) {
        RangeRun jobs[JOBS_AT_ONCE];
        size_t count = MIN(end - first, JOBS_AT_ONCE);
        for (size_t i = 0, at = first; i < count; i++, at++) {
            fitter->settings[at] = knobs_sample(
                calibration->knobs, settings_of(fitter, fitter->anchor), spread, &fitter->random);
            knobs_make_buildable(calibration->knobs, calibration->start,
                                 settings_of(fitter, fitter->anchor), &fitter->settings[at]);
            designs[i] = design_of(fitter, &fitter->settings[at]);
            jobs[i] = job_for(fitter->set, at % traces, &designs[i], cycles_of(fitter, at / traces),
                              NULL);
        }
        double all = (double)(fitter->most_passes * traces);
        Part part = {calibration->watcher, (double)first / all, (double)count / all};
        ok =
            range_runs_make(jobs, count, calibration->threads, &(Watcher){show_part, &part}, error);
    }
    free(designs);
    fitter->passes += passes;
    return ok;
}

/* Recent passes lie nearer to the anchor, and are drawn more often. */
static void draw_batch(Fitter *fitter, float targets[SURROGATE_BATCH]) {
    const Knobs *knobs = fitter->calibration->knobs;
    Surrogate *surrogate = fitter->surrogate;
    const int32_t *anchor = settings_of(fitter, fitter->anchor)->values;
    surrogate->rows = SURROGATE_BATCH;
    for (size_t row = 0; row < SURROGATE_BATCH; row++) {
        size_t pass = (size_t)(sqrt(random_uniform(&fitter->random)) * (double)fitter->passes);
        size_t m = surrogate->which[row] = random_below(&fitter->random, fitter->set->count);
        const int32_t *values = settings_of(fitter, pass)[fitter->trace_of[m]].values;
        for (size_t i = 0; i < knobs->count; i++)
            surrogate->steps[row * knobs->count + i] =
                values[i] == anchor[i] ? 0
                                       : knob_slowness(&knobs->knobs[i], values[i]) -
                                             knob_slowness(&knobs->knobs[i], anchor[i]);
        targets[row] = (float)log((cycles_of(fitter, pass)[m] + 1) /
                                  (cycles_of(fitter, fitter->anchor)[m] + 1));
    }
}

/* Returns the error that is left, in log cycles. */
static float train_surrogate(Fitter *fitter) {
    Surrogate *surrogate = fitter->surrogate;
    size_t count = surrogate->weight_count;
    memset(fitter->moments, 0, 2 * count * sizeof(float));
    int steps = (int)MIN(TRAINING_STEPS, 300 + fitter->passes * fitter->set->count / 16);
    float left = 0;
    for (int step = 0; step < steps; step++) {
        float targets[SURROGATE_BATCH];
        float slopes[SURROGATE_BATCH];
        draw_batch(fitter, targets);
        surrogate_forward(surrogate);
        for (size_t row = 0; row < SURROGATE_BATCH; row++) {
            float miss = surrogate->outputs[row] - targets[row];
            soft_absolute(miss, 0.02F, &slopes[row]);
            left += (fabsf(miss) - left) / (16 * SURROGATE_BATCH);
        }
        surrogate_backward_weights(surrogate, slopes);
        AdamStep adam = {(uint64_t)step + 1, 0.005F * (float)(steps - step) / (float)steps, 0};
        adamw_update(adam, count, surrogate->gradients, fitter->moments, fitter->moments + count,
                     surrogate->weights);
    }
    return left;
}

static bool run_round(Fitter *fitter, size_t passes, double spread, Error *error) {
    if (!sample_tables(fitter, passes - 1, spread, error))
        return false;
    float doubt =
        train_surrogate(fitter) / sqrtf((float)(fitter->passes * fitter->set->trace_count));
    Descent descent = {fitter->surrogate,
                       fitter->calibration->knobs,
                       settings_of(fitter, fitter->anchor),
                       fitter->wanted,
                       spread,
                       doubt};
    return check_table(fitter, descend(&descent, &fitter->random), error);
}

/* Plans afresh before each round, from the pace so far. */
static size_t affordable_passes(const Fitter *fitter) {
    double spent = seconds_now() - fitter->began;
    double more = (0.95 * fitter->calibration->seconds - spent) * (double)fitter->passes / spent;
    return (size_t)CLAMP(more, 0, (double)(fitter->most_passes - fitter->passes));
}

static bool run_rounds(Fitter *fitter, Error *error) {
    size_t rounds = CLAMP(affordable_passes(fitter) / FEWEST_PASSES, 1, MOST_ROUNDS);
    double spread = first_spread;
    for (size_t round = 0; round < rounds; round++) {
        size_t left = affordable_passes(fitter);
        size_t passes = MIN(left, MAX(FEWEST_PASSES - 1, left / (rounds - round)));
        if (passes < 2 && round == 0)
            return FAIL(error,
                        "one run over the measurements takes %.3g s, which leaves no time to fit; "
                        "allow more with --time, or measure shorter traces",
                        seconds_now() - fitter->began);
        if (passes < 2)
            break;
        if (!run_round(fitter, passes, spread, error))
            return false;
        spread *= spread_decay;
    }
    if (fitter->passes < fitter->most_passes / 2)
        note(fitter->calibration->notes,
             "time allowed only %zu of %zu runs over the measurements; more --time may fit better",
             fitter->passes, fitter->most_passes);
    return true;
}

static bool prepare(Fitter *fitter, Error *error) {
    const Measurements *set = fitter->set;
    size_t passes = fitter->calibration->passes;
    if (!passes)
        passes = MAX(USUAL_PASSES, USUAL_TABLES / set->trace_count);
    passes = MIN(passes, MIN(MOST_RESULTS / set->count, MOST_TABLES / set->trace_count));
    fitter->most_passes = passes = MAX(passes, FEWEST_PASSES);
    fitter->settings = allocate(passes * set->trace_count, sizeof(Setting), error);
    fitter->cycles = allocate(passes * set->count, sizeof(double), error);
    fitter->trace_of = allocate(set->count, sizeof(size_t), error);
    fitter->counts = allocate(set->count, sizeof(RangeCounts), error);
    fitter->wanted = allocate(set->count, sizeof(float), error);
    fitter->surrogate =
        surrogate_create(fitter->calibration->knobs, set->count, &fitter->random, error);
    if (fitter->surrogate)
        fitter->moments = allocate(2 * fitter->surrogate->weight_count, sizeof(float), error);
    if (!fitter->settings || !fitter->cycles || !fitter->trace_of || !fitter->counts ||
        !fitter->wanted || !fitter->moments)
        return false;
    for (size_t trace = 0; trace < set->trace_count; trace++)
        for (size_t i = 0; i < set->traces[trace].count; i++)
            fitter->trace_of[set->traces[trace].first + i] = trace;
    return true;
}

bool calibrate_by_surrogate(const Calibration *calibration, Fit *fit, Error *error) {
    Fitter fitter = {.calibration = calibration,
                     .set = calibration->measurements,
                     .random = {calibration->seed},
                     .began = seconds_now()};
    bool ok = prepare(&fitter, error) &&
              check_table(&fitter, knobs_get(calibration->knobs, calibration->start), error) &&
              run_rounds(&fitter, error);
    if (ok)
        *fit = (Fit){.design = design_of(&fitter, settings_of(&fitter, fitter.anchor)),
                     .start_error = measurements_error(fitter.set, cycles_of(&fitter, 0)),
                     .error = fitter.anchor_error,
                     .passes = fitter.passes,
                     .seconds = seconds_now() - fitter.began};
    surrogate_free(fitter.surrogate);
    free(fitter.moments);
    free(fitter.wanted);
    free(fitter.counts);
    free(fitter.trace_of);
    free(fitter.cycles);
    free(fitter.settings);
    return ok;
}
