#include "attention/coverage.h"

#include "base/util.h"

#include <math.h>
#include <stdio.h>

/* Queueing stretches the stalls that a network is trained on, so it knows latencies up to half as
 * long again. Over many designs it has also met every short stall. One without the design context
 * sees no latency at all. */
static LatencySlack slack_of(const ModelInfo *model) {
    if (!(model->features & FEATURE_DESIGN_CONTEXT))
        return (LatencySlack){1, 0};
    return (LatencySlack){1.5, model->any_design && model->latencies.any ? 8 : 0};
}

static bool corrects_nothing(const ModelInfo *model, const Design *design) {
    const float *shrinkage = model_shrinkage(model, design_needs_cycle_core(design));
    for (int metric = 0; metric < MAIN_METRICS; metric++)
        if (shrinkage[metric] != 1)
            return false;
    return true;
}

Design coverage_familiar_design(const ModelInfo *model, const Design *core_design) {
    if (model->any_design && corrects_nothing(model, core_design))
        return *core_design;
    LatencySlack slack = slack_of(model);
    if (model->latencies.any)
        return latency_ranges_hold(&model->latencies, slack, core_design);
    /* Files of the first format were trained on one design's latencies. */
    LatencyRanges own = {0};
    latency_ranges_add(&own, &model->design);
    return latency_ranges_hold(&own, slack, core_design);
}

static void add_stray(Strays *strays, size_t key) {
    if (strays->count < NAMED_STRAYS)
        strays->first[strays->count] = key;
    strays->count++;
}

static bool is_design_input(const char *key) {
    for (int i = 0; i < DESIGN_INPUTS; i++)
        if (!strcmp(design_input_key(i), key))
            return true;
    return false;
}

static bool input_is_outside(const ModelInfo *model, const float *inputs, const char *key) {
    const float rounding = 1e-4F;
    for (int i = 0; i < DESIGN_INPUTS; i++)
        if (!strcmp(design_input_key(i), key) && (inputs[i] < model->design_low[i] - rounding ||
                                                  inputs[i] > model->design_high[i] + rounding))
            return true;
    return false;
}

/* A network that was trained over whole systems meets their other keys only through the core, and
 * has seen those vary. No teacher of it had TLBs, which come just before the core table. */
Strays coverage_strays(const ModelInfo *model, const Design *design) {
    Design known = model->design;
    known.core = model->named_table;
    if (model->any_design && model->latencies.any) {
        known = coverage_familiar_design(model, design);
        known.dtlb = model->design.dtlb;
        known.itlb = model->design.itlb;
    }
    float inputs[DESIGN_INPUTS];
    design_inputs(design, inputs);
    Strays strays = {0};
    for (size_t key = 0; key < design_key_count(); key++) {
        bool is_input = model->any_design && key < BASIC_KEYS && is_design_input(design_key(key));
        if (is_input ? input_is_outside(model, inputs, design_key(key))
                     : design_get(&known, key) != design_get(design, key))
            add_stray(&strays, key);
    }
    return strays;
}

static void warn_of_strays(const ModelInfo *model, const Design *design, const Notes *notes) {
    Strays strays = coverage_strays(model, design);
    if (!strays.count)
        return;
    char list[400];
    int length = 0;
    for (size_t i = 0; i < MIN(strays.count, NAMED_STRAYS); i++) {
        size_t key = strays.first[i];
        int32_t value = design_value(design, key);
        length += snprintf(list + length, sizeof list - (size_t)length, "%s%s = %s", i ? ", " : "",
                           design_key(key),
                           value == KEY_UNSET ? "none" : design_format_value(key, value).text);
    }
    if (strays.count > NAMED_STRAYS)
        snprintf(list + length, sizeof list - (size_t)length, " and %zu more",
                 strays.count - NAMED_STRAYS);
    note(notes,
         model->any_design ? "outside the range that the any-design model was trained on: %s"
                           : "the model was trained for another design, not for %s",
         list);
}

void coverage_warn(const ModelInfo *model, const Design *design, const Notes *notes) {
    warn_of_strays(model, design, notes);
    /* Parts that are not modelled have had their own warning. */
    if (!strcmp(design->extra, model->design.extra) ||
        (design->unmodelled_count && model->any_design))
        return;
    note(notes, *design->extra
                    ? "the model knows nothing of this design's `extra:`; teach one with "
                      "`tao finetune --uarch DESIGN.yaml LABELLED.trace...`"
                    : "the model was trained for a design with `extra:`, and this has none");
}
