#include "dse/study/controls.h"

#include "base/util.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CONTROLS = 2, FAMILIES = 2, MOST_ROWS_RUN_IN_FULL = 20000000 };

typedef struct Control {
    uint64_t design;
    Statistics whole, sketch;
} Control;

struct Controls {
    ControlOptions options;
    Control families[FAMILIES][CONTROLS];
    int running; /* of its family */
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

static bool run_sketch(const ControlOptions *given, uint64_t index, const Listener *listener,
                       Statistics *total, Error *error) {
    Design design = space_design(given->space, index);
    EngineOptions options = {.design = &design,
                             .model = given->model,
                             .mode = MODE_SAMPLED,
                             .sketch = true,
                             .listener = *listener};
    return engine_run_region(given->region, options, total, error);
}

static bool show_control(void *context, uint64_t done, uint64_t total, Error *error) {
    const Controls *controls = context;
    return progress_report(controls->options.progress, "simulating the control designs",
                           (controls->running + (double)done / (double)MAX(total, 1)) / CONTROLS,
                           error);
}

static bool run_control(Controls *controls, Control *control, Error *error) {
    const ControlOptions *given = &controls->options;
    Design design = space_design(given->space, control->design);
    EngineOptions options = {.design = &design,
                             .model = given->model,
                             .mode = given->region->count <= MOST_ROWS_RUN_IN_FULL ? MODE_FULL
                                                                                   : MODE_SAMPLED,
                             .threads = given->threads,
                             .listener = {.context = controls, .progress = show_control}};
    return engine_run_region(given->region, options, &control->whole, error) &&
           run_sketch(given, control->design, &options.listener, &control->sketch, error);
}

Controls *controls_create(const ControlOptions *options, Error *error) {
    Controls *controls = allocate(1, sizeof *controls, error);
    if (!controls)
        return NULL;
    controls->options = *options;
    for (int index = 0; index < FAMILIES; index++) {
        Control *family = controls->families[index];
        bool present = choose_controls(options->space, index, family);
        for (int i = 0; present && i < CONTROLS; i++) {
            controls->running = i;
            if (i && family[i].design == family->design) {
                family[i] = *family;
            } else if (!run_control(controls, &family[i], error)) {
                free(controls);
                return NULL;
            }
        }
    }
    return controls;
}

void controls_free(Controls *controls) {
    free(controls);
}

/* Scales a sketch's count as the controls' had to be, and most as that of the one it is nearer. */
static double corrected(const Control family[CONTROLS], const Statistics *sketch, Metric metric) {
    /* A ratio of counts that are nearly 0 means nothing, so it is drawn towards 1. */
    double few = 1e-5 * (double)sketch->instructions + 1;
    double own = sketch->counts[metric], weights = 0, logs = 0;
    for (const Control *control = family; control < family + CONTROLS; control++) {
        double sketched = control->sketch.counts[metric] + few;
        double weight = 1 / (fabs(log((own + few) / sketched)) + 0.01);
        weights += weight;
        logs += weight * log((control->whole.counts[metric] + few) / sketched);
    }
    return own * exp(logs / weights);
}

bool controls_estimate(const Controls *controls, uint64_t design, const Listener *listener,
                       Statistics *total, Error *error) {
    int32_t predictor = space_design(controls->options.space, design).branch_predictor;
    const Control *family = controls->families[family_of(predictor)];
    for (int i = 0; i < CONTROLS; i++) {
        if (family[i].design == design) {
            *total = family[i].whole;
            return true;
        }
    }
    if (!run_sketch(&controls->options, design, listener, total, error))
        return false;
    for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
        total->counts[event] = corrected(family, total, event);
    statistics_set_cycles(total, corrected(family, total, METRIC_CYCLES));
    return true;
}
