#include "simulate/shared/controls.h"

#include "base/util.h"
#include "simulate/sampling/estimator.h"
#include "simulate/sampling/planner.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CANDIDATES = 8192, CANDIDATES_PER_SAMPLE = 3, FAMILIES = 2 };

static const uint64_t MOST_ROWS_RUN_IN_FULL = 20000000;

typedef struct Control {
    uint64_t design;
    Statistics whole;
    PlannedSlices slices; /* warmed as every other design's are, so with the same faults */
} Control;

typedef struct Family {
    bool present;
    Control controls[CONTROLS];
} Family;

struct Controls {
    ControlOptions options;
    Family families[FAMILIES];
    size_t count; /* of slices chosen */
    uint64_t slices[MOST_PLANNED];
    double chances[MOST_PLANNED];
    Checkpoints *checkpoints;
    bool prepared;
};

/* What TAGE learns depends on the core's timing, so one that was warmed mispredicts too often.
 * Only controls that have the same fault can correct for it. */
static int family_of(int32_t predictor) {
    return strstr(predictor_name((PredictorKind)predictor), "tage") != NULL;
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
    uint64_t slices[MOST_CANDIDATES];
    double cycles[CONTROLS][MOST_CANDIDATES], chances[MOST_CANDIDATES];
} Candidates;

static bool keep_candidate(void *context, const Interval *slice, Error *error) {
    (void)error;
    Candidates *candidates = context;
    uint64_t run = candidates->seen / candidates->stride;
    if (candidates->seen++ % candidates->stride == hash_mix(run) % candidates->stride &&
        slice->predicted.instructions == SLICE_ROWS) {
        candidates->slices[run] = candidates->seen - 1;
        candidates->cycles[candidates->control][run] = slice->predicted.cycles;
        candidates->count = run + 1;
    }
    return true;
}

static bool show_control(void *context, uint64_t done, uint64_t total, Error *error) {
    const Candidates *candidates = context;
    return progress_report(candidates->progress, "simulating the control designs",
                           (candidates->control + (double)done / (double)MAX(total, 1)) / CONTROLS,
                           error);
}

static bool run_control(const ControlOptions *given, Control *control, Candidates *candidates,
                        Error *error) {
    const TraceRegion *region = given->region;
    Design design = space_design(given->space, control->design);
    Mode with_model = region->count <= MOST_ROWS_RUN_IN_FULL ? MODE_FULL : MODE_SAMPLED;
    EngineOptions options = {
        .design = &design,
        .model = given->model,
        .mode = given->model ? with_model : MODE_REFERENCE,
        .interval = SLICE_ROWS,
        .threads = given->threads,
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
    size_t wanted = MIN(candidates->count / CANDIDATES_PER_SAMPLE, MOST_PLANNED - 1);
    planner_choose(candidates->chances, candidates->count, wanted);
    double slices = (double)controls->options.region->count / SLICE_ROWS;
    for (size_t i = 0; i < candidates->count && controls->count < MOST_PLANNED; i++) {
        if (candidates->chances[i] == 0)
            continue;
        controls->slices[controls->count] = candidates->slices[i];
        controls->chances[controls->count++] =
            candidates->chances[i] * (double)candidates->count / slices;
    }
}

Controls *controls_create(const ControlOptions *options, Error *error) {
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
                ok = run_control(options, &family->controls[i], candidates, error);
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
    if (controls)
        checkpoints_free(controls->checkpoints);
    free(controls);
}

static bool run_from_checkpoints(const Controls *controls, uint64_t index, const Design *design,
                                 PlannedSlices *slices, Error *error) {
    const Checkpoints *checkpoints = controls->checkpoints;
    const Space *space = controls->options.space;
    for (size_t i = 0; i < controls->count; i++)
        slices->events[i] = miss_counts_pick(space, index, checkpoints->list[i].misses);
    slices->all_events = miss_counts_pick(space, index, checkpoints->misses);
    slices->count = controls->count;
    return checkpoints_simulate(checkpoints, design, controls->options.model, slices->answers,
                                error);
}

static bool run_slices(const Controls *controls, uint64_t index, PlannedSlices *slices,
                       Error *error) {
    Design design = space_design(controls->options.space, index);
    *slices = (PlannedSlices){0};
    if (controls->checkpoints)
        return run_from_checkpoints(controls, index, &design, slices, error);
    EngineOptions options = {.design = &design,
                             .model = controls->options.model,
                             .mode = MODE_SAMPLED,
                             .plan = {controls->slices, controls->count},
                             .planned = slices};
    Statistics ignored;
    return engine_run_region(controls->options.region, options, &ignored, error);
}

static bool take_checkpoints(Controls *controls, Error *error) {
    const ControlOptions *options = &controls->options;
    if (!checkpoints_suit(options->space, options->model))
        return true;
    uint64_t firsts[MOST_PLANNED], start = options->region->skip + options->region->warmup;
    for (size_t i = 0; i < controls->count; i++)
        firsts[i] = start + controls->slices[i] * SLICE_ROWS;
    controls->checkpoints = checkpoints_take(options->region, options->space, firsts,
                                             controls->count, options->progress, error);
    return controls->checkpoints != NULL;
}

bool controls_prepare(Controls *controls, Error *error) {
    if (controls->prepared)
        return true;
    bool ok = take_checkpoints(controls, error);
    for (Family *family = controls->families; family < controls->families + FAMILIES; family++)
        for (int i = 0; ok && family->present && i < CONTROLS; i++)
            ok = run_slices(controls, family->controls[i].design, &family->controls[i].slices,
                            error);
    return controls->prepared = ok;
}

const Checkpoints *controls_checkpoints(const Controls *controls) {
    return controls->checkpoints;
}

void controls_rest(Controls *controls) {
    checkpoints_free(controls->checkpoints);
    controls->checkpoints = NULL;
    controls->prepared = false;
}

/* Of one slice, or if `slice` is their count, of the whole region. */
static Evidence evidence_at(const Family *family, const PlannedSlices *own, size_t slice) {
    bool whole = slice == own->count;
    Statistics answers[CONTROLS], surplus[CONTROLS];
    for (int i = 0; i < CONTROLS; i++) {
        const PlannedSlices *theirs = &family->controls[i].slices;
        answers[i] = whole ? family->controls[i].whole : theirs->answers[slice];
        surplus[i] = whole ? own->all_events : own->events[slice];
        statistics_add_share(&surplus[i], whole ? &theirs->all_events : &theirs->events[slice], -1);
    }
    return evidence_from_controls(answers, surplus);
}

bool controls_estimate(const Controls *controls, uint64_t design, Statistics *total, Error *error) {
    int32_t predictor = space_design(controls->options.space, design).branch_predictor;
    const Family *family = &controls->families[family_of(predictor)];
    for (int i = 0; i < CONTROLS; i++) {
        if (family->controls[i].design == design) {
            *total = family->controls[i].whole;
            return true;
        }
    }
    PlannedSlices own;
    if (!run_slices(controls, design, &own, error))
        return false;
    Evidence evidence[MOST_PLANNED + 1];
    for (size_t i = 0; i <= own.count; i++)
        evidence[i] = evidence_at(family, &own, i);
    *total =
        estimator_total(&evidence[own.count], evidence, own.answers, controls->chances, own.count);
    return true;
}
