#include "simulate/shared/controls.h"

#include "base/util.h"
#include "simulate/sampling/estimator.h"
#include "simulate/sampling/planner.h"

#include <stdlib.h>

enum { MOST_CANDIDATES = 8192, MOST_SAMPLES = 128, CANDIDATES_PER_SAMPLE = 3, FAMILIES = 2 };

static const uint64_t MOST_ROWS_RUN_IN_FULL = 20000000;

typedef struct Control {
    uint64_t design;
    Statistics whole;
    Statistics slices[MOST_SAMPLES]; /* from the checkpoints, so with their faults */
} Control;

typedef struct Family {
    bool present;
    Control controls[CONTROLS];
} Family;

struct Controls {
    ControlOptions options;
    Family families[FAMILIES];
    size_t count; /* of slices chosen */
    uint64_t firsts[MOST_SAMPLES];
    double chances[MOST_SAMPLES];
};

/* What TAGE learns depends on the core's timing, so one from a checkpoint mispredicts too often.
 * Only controls that have the same fault can correct for it. */
static int family_of(int32_t predictor) {
    return predictor == PREDICTOR_TAGE_SC_L;
}

/* A family's first and last designs: with values in order, its weakest and its strongest. */
static bool choose_controls(const Space *space, int family, Control controls[CONTROLS]) {
    uint64_t size = space_size(space);
    const SpaceAxis *end = space->axes + space->axis_count;
    const SpaceAxis *axis = space->axes;
    while (axis < end && design_key_kind(axis->key) != KEY_PREDICTOR)
        axis++;
    bool present = axis == end && family_of(space->base.branch_predictor) == family;
    for (size_t i = 0; axis < end && i < axis->count; i++)
        present |= family_of(axis->values[i]) == family;
    for (int control = 0; present && control < CONTROLS; control++) {
        present = false;
        for (uint64_t step = 0; !present && step < size; step++) {
            controls[control].design = control == 0 ? step : size - 1 - step;
            Design design = space_design(space, controls[control].design);
            Error ignored;
            present =
                family_of(design.branch_predictor) == family && design_check(&design, &ignored);
        }
    }
    return present;
}

/* The slices that may be chosen: one at random from each run of `stride`. */
typedef struct Candidates {
    const Progress *progress;
    int control; /* that is running */
    uint64_t stride, seen;
    size_t count;
    uint64_t firsts[MOST_CANDIDATES];
    double cycles[CONTROLS][MOST_CANDIDATES], chances[MOST_CANDIDATES];
} Candidates;

static bool keep_candidate(void *context, const Interval *slice, Error *error) {
    (void)error;
    Candidates *candidates = context;
    uint64_t run = candidates->seen / candidates->stride;
    if (candidates->seen++ % candidates->stride == hash_mix(run) % candidates->stride &&
        slice->predicted.instructions == SLICE_ROWS) {
        candidates->firsts[run] = slice->first;
        candidates->cycles[candidates->control][run] = slice->predicted.cycles;
        candidates->count = run + 1;
    }
    return true;
}

static bool show_control(void *context, uint64_t done, uint64_t total, Error *error) {
    (void)error;
    const Candidates *candidates = context;
    progress_report(candidates->progress, "simulating the control designs",
                    (candidates->control + (double)done / (double)MAX(total, 1)) / CONTROLS);
    return true;
}

static bool run_control(const ControlOptions *given, Control *control, Candidates *candidates,
                        const Notes *notes, Error *error) {
    const TraceRegion *region = given->region;
    Design design = space_design(given->space, control->design);
    Mode with_model = region->count <= MOST_ROWS_RUN_IN_FULL ? MODE_FULL : MODE_SAMPLED;
    EngineOptions options = {
        .design = &design,
        .model = given->model,
        .mode = given->model ? with_model : MODE_REFERENCE,
        .interval = SLICE_ROWS,
        .threads = given->threads,
        .notes = notes,
        .listener = {.context = candidates, .interval = keep_candidate, .progress = show_control}};
    candidates->seen = 0;
    return engine_run_region(region, options, &control->whole, error);
}

/* Another design's slice is likely to be mispredicted in proportion to its share of the controls'
 * cycles, and more so where they differ in that share. */
static void choose_slices(Controls *controls, const Family *family, Candidates *candidates) {
    const double gap_weight = 4;
    for (size_t i = 0; i < candidates->count; i++) {
        double weak = candidates->cycles[0][i] / family->controls[0].whole.cycles;
        double strong = candidates->cycles[1][i] / family->controls[1].whole.cycles;
        candidates->chances[i] = weak + strong + gap_weight * fabs(weak - strong);
    }
    size_t wanted = MIN(candidates->count / CANDIDATES_PER_SAMPLE, MOST_SAMPLES - 1);
    planner_choose(candidates->chances, candidates->count, wanted);
    double slices = (double)controls->options.region->count / SLICE_ROWS;
    for (size_t i = 0; i < candidates->count && controls->count < MOST_SAMPLES; i++) {
        if (candidates->chances[i] == 0)
            continue;
        controls->firsts[controls->count] = candidates->firsts[i];
        controls->chances[controls->count++] =
            candidates->chances[i] * (double)candidates->count / slices;
    }
}

Controls *controls_create(const ControlOptions *options, const Notes *notes, Error *error) {
    Controls *controls = allocate(1, sizeof *controls, error);
    Candidates *candidates = controls ? allocate(1, sizeof *candidates, error) : NULL;
    bool ok = candidates != NULL;
    if (ok) {
        controls->options = *options;
        candidates->progress = options->progress;
        candidates->stride = options->region->count / SLICE_ROWS / MOST_CANDIDATES + 1;
    }
    for (int index = 0; ok && index < FAMILIES; index++) {
        Family *family = &controls->families[index];
        family->present = choose_controls(options->space, index, family->controls);
        for (int i = 0; ok && family->present && i < CONTROLS; i++) {
            candidates->control = i;
            if (i && family->controls[i].design == family->controls->design)
                family->controls[i].whole = family->controls->whole;
            else
                ok = run_control(options, &family->controls[i], candidates, notes, error);
        }
        if (ok && family->present && !controls->count)
            choose_slices(controls, family, candidates);
    }
    free(candidates);
    if (ok)
        return controls;
    free(controls);
    return NULL;
}

void controls_free(Controls *controls) {
    free(controls);
}

Checkpoints *controls_take_checkpoints(Controls *controls, Error *error) {
    const ControlOptions *options = &controls->options;
    Checkpoints *checkpoints = checkpoints_take(options->region, options->space, controls->firsts,
                                                controls->count, options->progress, error);
    bool ok = checkpoints != NULL;
    for (Family *family = controls->families; family < controls->families + FAMILIES; family++) {
        for (int i = 0; ok && family->present && i < CONTROLS; i++) {
            Design design = space_design(options->space, family->controls[i].design);
            ok = checkpoints_simulate(checkpoints, &design, options->model,
                                      family->controls[i].slices, error);
        }
    }
    if (ok)
        return checkpoints;
    checkpoints_free(checkpoints);
    return NULL;
}

/* Of one slice, or if `slice` is their count, of the whole region. */
static Evidence evidence_at(const Controls *controls, const Checkpoints *checkpoints,
                            const Family *family, uint64_t design, size_t slice) {
    const Space *space = controls->options.space;
    bool whole = slice == checkpoints->count;
    const double *misses = whole ? checkpoints->misses : checkpoints->list[slice].misses;
    Statistics answers[CONTROLS], surplus[CONTROLS];
    for (int i = 0; i < CONTROLS; i++) {
        const Control *control = &family->controls[i];
        answers[i] = whole ? control->whole : control->slices[slice];
        surplus[i] = miss_counts_pick(space, design, misses);
        Statistics theirs = miss_counts_pick(space, control->design, misses);
        statistics_add_share(&surplus[i], &theirs, -1);
    }
    return evidence_from_controls(answers, surplus);
}

bool controls_estimate(const Controls *controls, const Checkpoints *checkpoints, uint64_t design,
                       Statistics *total, Error *error) {
    Design asked = space_design(controls->options.space, design);
    const Family *family = &controls->families[family_of(asked.branch_predictor)];
    for (int i = 0; i < CONTROLS; i++) {
        if (family->controls[i].design == design) {
            *total = family->controls[i].whole;
            return true;
        }
    }
    Statistics answers[MOST_SAMPLES];
    if (!checkpoints_simulate(checkpoints, &asked, controls->options.model, answers, error))
        return false;
    Evidence evidence[MOST_SAMPLES + 1];
    for (size_t i = 0; i <= controls->count; i++)
        evidence[i] = evidence_at(controls, checkpoints, family, design, i);
    *total = estimator_total(&evidence[controls->count], evidence, answers, controls->chances,
                             controls->count);
    return true;
}
