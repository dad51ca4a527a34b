#include "dse/comparison.h"

#include "base/util.h"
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

static bool differs(const Comparison *comparison, size_t key) {
    return design_get(&comparison->from, key) != design_get(&comparison->to, key);
}

static void add_key(Comparison *comparison, size_t key, bool starts_change, const char *part) {
    if (starts_change)
        comparison->changes[comparison->change_count++] =
            (Change){.part = part, .first_key = comparison->key_count};
    comparison->changes[comparison->change_count - 1].key_count++;
    comparison->keys[comparison->key_count++] = key;
}

static void list_by_key(Comparison *comparison) {
    const Design *from = &comparison->from, *to = &comparison->to;
    for (size_t key = 0; key < design_key_count(); key++) {
        if (!differs(comparison, key))
            continue;
        bool free_to_mix = can_change_alone(from, key, design_get(to, key)) &&
                           can_change_alone(to, key, design_get(from, key));
        bool joins = !free_to_mix && comparison->key_count &&
                     same_structure(key, comparison->keys[comparison->key_count - 1]);
        add_key(comparison, key, !joins, NULL);
    }
}

/* A key belongs to the first part that lists a start of its name. */
static const struct {
    const char *name, *starts[10];
} PARTS[] = {
    {"L1 caches and TLBs", {"l1", "core.l1", "core.mshr", "dtlb", "itlb", "core.tlb"}},
    {"L2 and L3", {"l2", "l3", "core.l2"}},
    {"memory", {"dram", "core.dram", "membus", "core.frame", "line_size"}},
    {"core", {"core", "fetch", "rob", "clock", "gem5", "latency", "pipelined", "queue", "unit"}},
    {"branch prediction", {""}},
};

static size_t part_of(size_t key) {
    for (size_t part = 0;; part++)
        for (const char *const *start = PARTS[part].starts; *start; start++)
            if (strncmp(design_key(key), *start, strlen(*start)) == 0)
                return part;
}

static void list_by_part(Comparison *comparison) {
    for (size_t part = 0; part < COUNT_OF(PARTS); part++) {
        size_t first = comparison->key_count;
        for (size_t key = 0; key < design_key_count(); key++)
            if (differs(comparison, key) && part_of(key) == part)
                add_key(comparison, key, comparison->key_count == first, PARTS[part].name);
    }
}

static Design mix(const Comparison *comparison, uint64_t coalition) {
    Design design = comparison->from;
    for (size_t i = 0; i < comparison->change_count; i++) {
        const size_t *keys = comparison->keys + comparison->changes[i].first_key;
        for (size_t k = 0; coalition >> i & 1 && k < comparison->changes[i].key_count; k++)
            design_put(&design, keys[k], design_get(&comparison->to, keys[k]));
    }
    return design;
}

static bool list_designs(Comparison *comparison, Error *error) {
    comparison->designs = allocate(comparison->coalition_count, sizeof(Design), error);
    for (size_t i = 0; comparison->designs && i < comparison->coalition_count; i++) {
        comparison->designs[i] = mix(comparison, comparison->coalitions[i]);
        if (!design_check(&comparison->designs[i], error)) {
            error_prefix(error, "a mix of the two designs cannot be built");
            return false;
        }
    }
    return comparison->designs != NULL;
}

static void make_space(Comparison *comparison) {
    for (size_t i = 0; i < comparison->key_count; i++) {
        size_t key = comparison->keys[i];
        comparison->space.axes[comparison->space.axis_count++] = (SpaceAxis){
            key, 2, {design_get(&comparison->from, key), design_get(&comparison->to, key)}};
    }
}

/* Loading has warned of them, and put a hash of them in `extra:`. What is modelled can be compared.
 */
static void forget_unmodelled(Design *design) {
    if (design->unmodelled_count)
        design->extra[0] = '\0';
}

bool comparison_plan(Comparison *comparison, Error *error) {
    Design *from = &comparison->from, *to = &comparison->to;
    forget_unmodelled(from);
    forget_unmodelled(to);
    if (strcmp(from->extra, to->extra) != 0)
        return FAIL(error, "the designs differ in `extra:`, which no one model can vary; run "
                           "`tao simulate` on each");
    /* One core runs every mix, so that a change of core is never taken for a parameter's effect. */
    bool basic = !from->given_count && !to->given_count;
    if (design_needs_cycle_core(from) || design_needs_cycle_core(to)) {
        design_choose_cycle_core(from);
        design_choose_cycle_core(to);
        basic = false;
    }
    size_t differences = 0;
    for (size_t key = 0; key < design_key_count(); key++)
        differences += differs(comparison, key);
    (differences > SPACE_MAX_AXES ? list_by_part : list_by_key)(comparison);
    comparison->coalitions =
        shapley_coalitions((int)comparison->change_count, &comparison->coalition_count, error);
    comparison->space.base = *from;
    if (!basic || differences > SPACE_MAX_AXES)
        return comparison->coalitions && list_designs(comparison, error);
    make_space(comparison);
    return comparison->coalitions != NULL;
}

static uint64_t coalition_design(const Comparison *comparison, size_t index) {
    if (comparison->designs)
        return index;
    size_t positions[SPACE_MAX_AXES] = {0};
    for (size_t i = 0; i < comparison->change_count; i++)
        for (size_t k = 0; k < comparison->changes[i].key_count; k++)
            positions[comparison->changes[i].first_key + k] =
                comparison->coalitions[index] >> i & 1;
    return space_index(&comparison->space, positions);
}

static int by_share(const void *a, const void *b) {
    const Change *first = a;
    const Change *second = b;
    double lead = fabs(first->share.of[METRIC_CYCLES]) - fabs(second->share.of[METRIC_CYCLES]);
    if (lead != 0)
        return lead > 0 ? -1 : 1;
    return (first->first_key > second->first_key) - (first->first_key < second->first_key);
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
        designs[i] = coalition_design(comparison, i);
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
    free(comparison->designs);
}

Phrase change_phrase(const Comparison *comparison, const Change *change, ChangePart part) {
    Phrase phrase = {0};
    const Design *design = part == CHANGE_TO ? &comparison->to : &comparison->from;
    if (change->part)
        phrase_add(&phrase, "%s", part == CHANGE_KEYS ? change->part : design->name);
    for (size_t i = 0; !change->part && i < change->key_count; i++) {
        size_t key = comparison->keys[change->first_key + i];
        ShortText value = design_format_value(key, design_value(design, key));
        phrase_add(&phrase, "%s%s", i ? "," : "",
                   part == CHANGE_KEYS ? design_key(key) : value.text);
    }
    return phrase;
}

Phrase change_describe(const Comparison *comparison, const Change *change) {
    Phrase phrase = change_phrase(comparison, change, CHANGE_KEYS);
    if (change->part)
        phrase_add(&phrase, " (%zu parameter%s)", change->key_count,
                   change->key_count > 1 ? "s" : "");
    else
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
