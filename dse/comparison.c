#include "dse/comparison.h"

#include "dse/shapley.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool can_change_alone(const Design *design, size_t key, int32_t value) {
    Design mixed = *design;
    Error ignored;
    design_put(&mixed, key, value);
    return design_check(&mixed, &ignored);
}

static bool same_structure(size_t key, size_t other) {
    size_t length = strcspn(design_key(key), ".");
    return strncmp(design_key(key), design_key(other), length + 1) == 0;
}

bool comparison_plan(Comparison *comparison, Error *error) {
    const Design *from = &comparison->from;
    const Design *to = &comparison->to;
    if (strcmp(from->extra, to->extra) != 0)
        return FAIL(error, "the designs differ in `extra:`, which no one model can vary; run "
                           "`tao simulate` on each");
    Space *space = &comparison->space;
    space->base = *from;
    for (size_t key = 0; key < design_key_count(); key++) {
        int32_t old = design_get(from, key);
        int32_t new = design_get(to, key);
        if (old == new)
            continue;
        if (space->axis_count == SPACE_MAX_AXES)
            return FAIL(error, "the designs differ in more than %d parameters", SPACE_MAX_AXES);
        bool free_to_mix = can_change_alone(from, key, new) && can_change_alone(to, key, old);
        if (!free_to_mix && space->axis_count &&
            same_structure(key, space->axes[space->axis_count - 1].key))
            comparison->changes[comparison->change_count - 1].axis_count++;
        else
            comparison->changes[comparison->change_count++] =
                (Change){.first_axis = space->axis_count, .axis_count = 1};
        space->axes[space->axis_count++] = (SpaceAxis){key, 2, {old, new}};
    }
    comparison->coalitions =
        shapley_coalitions((int)comparison->change_count, &comparison->coalition_count, error);
    return comparison->coalitions != NULL;
}

static uint64_t coalition_design(const Comparison *comparison, uint64_t coalition) {
    size_t positions[SPACE_MAX_AXES] = {0};
    for (size_t i = 0; i < comparison->change_count; i++)
        for (size_t axis = 0; axis < comparison->changes[i].axis_count; axis++)
            positions[comparison->changes[i].first_axis + axis] = coalition >> i & 1;
    return space_index(&comparison->space, positions);
}

static int by_share(const void *a, const void *b) {
    const Change *first = a;
    const Change *second = b;
    double lead = fabs(first->share.of[METRIC_CYCLES]) - fabs(second->share.of[METRIC_CYCLES]);
    if (lead != 0)
        return lead > 0 ? -1 : 1;
    return (first->first_axis > second->first_axis) - (first->first_axis < second->first_axis);
}

static void attribute(Comparison *comparison, const Study *study, const Metrics *results,
                      double *values) {
    size_t count = comparison->coalition_count;
    for (Metric metric = 0; metric < JSON_METRICS; metric++) {
        for (size_t i = 0; i < count; i++)
            values[i] = weighted_mean(study, results + i * study->workload_count).of[metric];
        double shares[SHAPLEY_MOST_PLAYERS];
        shapley_shares((int)comparison->change_count, comparison->coalitions, values, count,
                       shares);
        for (size_t i = 0; i < comparison->change_count; i++)
            comparison->changes[i].share.of[metric] = shares[i];
        comparison->before.of[metric] = values[0];
        comparison->after.of[metric] = values[count - 1];
    }
    qsort(comparison->changes, comparison->change_count, sizeof(Change), by_share);
}

bool comparison_run(Comparison *comparison, const Study *study, Runner *runner, Error *error) {
    size_t count = comparison->coalition_count;
    uint64_t *designs = allocate(count, sizeof *designs, error);
    double *values = allocate(count, sizeof *values, error);
    Metrics *results = allocate(count * study->workload_count, sizeof *results, error);
    bool ok = designs && values && results;
    for (size_t i = 0; ok && i < count; i++)
        designs[i] = coalition_design(comparison, comparison->coalitions[i]);
    ok = ok && runner_run(runner, "simulating", designs, count, results, error);
    if (ok)
        attribute(comparison, study, results, values);
    free(designs);
    free(values);
    free(results);
    return ok;
}

void comparison_free(Comparison *comparison) {
    free(comparison->coalitions);
}

Phrase change_phrase(const Comparison *comparison, const Change *change, ChangePart part) {
    Phrase phrase = {0};
    for (size_t i = 0; i < change->axis_count; i++) {
        const SpaceAxis *axis = &comparison->space.axes[change->first_axis + i];
        ShortText value = design_format_value(axis->key, axis->values[part == CHANGE_TO]);
        phrase_add(&phrase, "%s%s", i ? "," : "",
                   part == CHANGE_KEYS ? design_key(axis->key) : value.text);
    }
    return phrase;
}

Phrase change_describe(const Comparison *comparison, const Change *change) {
    Phrase phrase = change_phrase(comparison, change, CHANGE_KEYS);
    phrase_add(&phrase, " %s to %s", change_phrase(comparison, change, CHANGE_FROM).text,
               change_phrase(comparison, change, CHANGE_TO).text);
    return phrase;
}

Phrase comparison_verdict(const Comparison *comparison) {
    double change = comparison->after.of[METRIC_CYCLES] / comparison->before.of[METRIC_CYCLES] - 1;
    Phrase phrase = {0};
    if (!comparison->change_count)
        phrase_add(&phrase, "The designs are the same.");
    else
        phrase_add(&phrase,
                   "The second design takes %.1f%% %s cycles. Each change's share is its %sShapley "
                   "value, from %zu designs.",
                   100 * fabs(change), change > 0 ? "more" : "fewer",
                   comparison->change_count > SHAPLEY_EXACT_PLAYERS ? "sampled " : "",
                   comparison->coalition_count);
    return phrase;
}

double shown_share(const Metrics *share, Metric metric) {
    return fabs(share->of[metric]) < 0.5 * pow(10, -metric_decimals(metric)) ? 0
                                                                             : share->of[metric];
}
